"""Write the manual's tables of study keys: python -m build_spec.make_docs [SECTION ...]"""

import sys
from pathlib import Path

from models.core.resources import MANUAL
from models.core.wording import Wording
from models.study.reference import keys_heading, keys_page, section_keys
from models.study.registry import ENTRIES

FOLDERS = {"en": MANUAL, "fr": MANUAL / "fr"}
LAWS = "laws"


def page_with_keys(name: str, language: str) -> tuple[Path, str]:
    """A section's page, or that of the typed laws, and its text with the tables up to date."""
    words = Wording(language)
    if name == LAWS:
        return FOLDERS[language] / "study-keys.md", keys_page(words)
    path = FOLDERS[language] / f"{ENTRIES[name].page}.md"
    prose = path.read_text(encoding="utf-8").partition(f"\n{keys_heading(words)}")[0]
    return path, f"{prose.rstrip()}\n\n{section_keys(name, words)}"


if __name__ == "__main__":
    for wanted in sys.argv[1:] or [*ENTRIES, LAWS]:
        for code in FOLDERS:
            page, text = page_with_keys(wanted, code)
            page.write_text(text, encoding="utf-8", newline="\n")
