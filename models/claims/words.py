"""Comparing users' words whatever their case, accents and spacing."""

import re
import unicodedata

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


def cleaned(text: str) -> str:
    """The text without invisible characters, and with single plain spaces."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def folded(text: str) -> str:
    """The text as it is compared: cleaned, in lower case and without accents."""
    text = cleaned(text).casefold()
    if text.isascii():
        return text
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def words_of(name: str) -> frozenset[str]:
    """The words of a column name: ClaimAmount, claim_amount and CLAIM AMOUNT give the same."""
    return frozenset(re.findall(r"[^\W\d_]+|#", folded(re.sub(r"(?<=[a-z])(?=[A-Z])|°", " ", name))))


def shortened(text: str, most: int = 60) -> str:
    """The cleaned text, cut to at most `most` characters with an ellipsis, to quote in a message."""
    text = cleaned(text)
    return text if len(text) <= most else text[: most - 1] + "…"
