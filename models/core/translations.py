"""Finds a message's template in a language, from the gettext catalogues that lie beside the code."""

import gettext
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import cast

from .resources import ROOT
from .text import Text


def catalogues(language: str) -> list[Path]:
    """The gettext files of a language.

    Each holds the messages of its folder, and of the subfolders that have no catalogue of their own.
    """
    return sorted(path for package in ("gui", "models") for path in (ROOT / package).rglob(f"{language}.po"))


@cache
def _translations(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    merged, *others = (read_po(BytesIO(path.read_bytes())) for path in catalogues(language))
    for message in (message for other in others for message in other if message.id):
        merged[message.id] = message
    compiled = BytesIO()
    write_mo(compiled, merged)
    return gettext.GNUTranslations(BytesIO(compiled.getvalue()))


def template_in(language: str, text: Text) -> str:
    """A message's template in a language, singular or plural as its count requires; English if it has none there."""
    if not text.plural:
        return _translations(language).gettext(text.template)
    count = cast(float, dict(text.values)["n"])
    # A fraction is plural in English and, below two, singular in French: as zero is in both.
    whole = int(count) if count >= 2 or count == 1 else 0
    return _translations(language).ngettext(text.template, text.plural, whole)
