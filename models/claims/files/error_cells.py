"""The errors that a spreadsheet shows in place of a value."""

import re

NO_SAVED_VALUE = "=…"  # stands for a formula whose result the workbook does not hold
_ERROR = re.compile(r"#(?:[¡¿]?[^\W\d_]{3,12}(?:[./]0)?[!?]|N/?[ABDV]|N\.[A-Z]\.?|#+)|Err:\d{3}")


def is_error(text: str) -> bool:
    """#N/A, #DIV/0!, #REF! and the like, in any language, or a formula that was never calculated."""
    return (text.startswith("=") and text[1:2] != '"') or bool(_ERROR.fullmatch(text))
