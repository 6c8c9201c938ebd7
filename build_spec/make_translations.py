"""Bring the French catalogues in step with the code: python -m build_spec.make_translations [FOLDER ...]

A message belongs to the nearest `fr.po` above its file. One that has moved keeps its translation; one that is new
is added empty, and listed.
"""

import ast
import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.pofile import read_po, write_po

from models.core.resources import ROOT
from models.core.translations import catalogues

LANGUAGE = "fr"
MessageId = str | tuple[str, ...]
_HEADER = rf"""msgid ""
msgstr ""
"Language: {LANGUAGE}\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\n"

"""


def marked_calls() -> Iterator[tuple[Path, ast.Call]]:
    for path in (ROOT / "main.py", *sorted((ROOT / "models").rglob("*.py")), *sorted((ROOT / "gui").rglob("*.py"))):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("tr", "trn"):
                yield path, node


def _catalogue_of(source: Path) -> Path:
    name = f"{LANGUAGE}.po"
    if source.parent.parent.name == "sections":
        return source.with_name(name)
    return next((folder / name for folder in source.parents if (folder / name).exists()), ROOT / "models" / name)


def messages_by_catalogue() -> dict[Path, set[MessageId]]:
    found: dict[Path, set[MessageId]] = {path: set() for path in catalogues(LANGUAGE)}
    for source, call in marked_calls():
        templates = tuple(map(ast.literal_eval, call.args))
        found.setdefault(_catalogue_of(source), set()).add(templates if len(templates) > 1 else templates[0])
    return found


def read_catalogue(path: Path) -> dict[MessageId, MessageId]:
    with path.open("rb") as file:
        pairs = [(message.id, message.string or "") for message in read_po(file) if message.id]
    return {_frozen(english): _frozen(translated) for english, translated in pairs}


def _frozen(forms: str | tuple[str, ...] | list[str]) -> MessageId:
    return forms if isinstance(forms, str) else tuple(forms)


def forms_of(message: MessageId) -> tuple[str, ...]:
    return (message,) if isinstance(message, str) else message


def write_catalogue(path: Path, messages: dict[MessageId, MessageId]) -> None:
    catalogue = read_po(BytesIO(_HEADER.encode()))
    for english in sorted(messages, key=forms_of):
        # Babel would mark "5% of" as a format for Python's % operator.
        catalogue.add(english, messages[english]).flags.clear()
    written = BytesIO()
    # Babel's own header holds dates, which would change the file at every run.
    write_po(written, catalogue, width=0, omit_header=True)
    path.write_text((_HEADER + written.getvalue().decode()).rstrip() + "\n", encoding="utf-8", newline="\n")


def update(folders: list[Path]) -> None:
    present = {path: read_catalogue(path) for path in catalogues(LANGUAGE)}
    known = {english: text for held in present.values() for english, text in held.items() if all(forms_of(text))}
    for path, wanted in messages_by_catalogue().items():
        if folders and path.parent not in folders:
            continue
        own = {english: text for english, text in present.get(path, {}).items() if all(forms_of(text))}
        messages = {english: own.get(english) or known.get(english, "") for english in wanted}
        write_catalogue(path, messages)
        for english in sorted((english for english in messages if not messages[english]), key=forms_of):
            print(f"{path.relative_to(ROOT)}: to translate: {english!r}")


if __name__ == "__main__":
    update([Path(folder).resolve() for folder in sys.argv[1:]])
