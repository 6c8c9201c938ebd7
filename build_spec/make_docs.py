"""Write the manual's pages of study keys: python -m build_spec.make_docs"""

from pathlib import Path

from models.core.resources import MANUAL
from models.core.wording import Wording
from models.study.reference import keys_page

PAGES: dict[str, Path] = {"en": MANUAL / "study-keys.md", "fr": MANUAL / "fr" / "study-keys.md"}

if __name__ == "__main__":
    for language, path in PAGES.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(keys_page(Wording(language)), encoding="utf-8", newline="\n")
