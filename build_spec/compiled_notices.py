"""Write the notices of the code compiled into Qt and python-calamine, whose wheels do not carry them.

    python -m build_spec.compiled_notices --qt QTBASE QTSVG --crates FOLDER [--bills FILE ...]

QTBASE and QTSVG are Qt's unpacked sources. FOLDER has one `NAME-VERSION` folder a crate, with its licence files, as
`cargo vendor --versioned-dirs` writes it. Each FILE is the bill of materials in python-calamine's wheel for
another system. The result is committed, so that a build needs none of these.
"""

import argparse
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from .setup_env import PROJECT

QT_NOTICES = PROJECT / "resources" / "licences" / "Qt-third-party.txt"
CRATE_NOTICES = QT_NOTICES.with_name("python-calamine-crates.txt")
# Qt files the protocols of its Wayland client under the compositor.
_QT_MODULES = {"qtcore", "qtdbus", "qtgui", "qtsvg", "qttestlib", "qtwaylandcompositor"}
_OTHER_PLATFORMS = ("android", "gradle", "wasm")
_LICENCE_FILE = re.compile("(UN)?LICEN|COPY|NOTICE", re.IGNORECASE)
_RULE = "\n\n" + "=" * 79 + "\n"


@dataclass(frozen=True)
class Component:
    heading: str
    texts: tuple[str, ...]


def _read(file: Path) -> str:
    return "\n".join(line.rstrip() for line in file.read_text(encoding="utf-8", errors="replace").splitlines()).strip(
        "\n"
    )


def _listed(value: str | list[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else value or []


def _qt_components(source: Path) -> Iterator[Component]:
    for file in sorted((source / "src").rglob("qt_attribution.json")):
        entries = json.loads(file.read_text(encoding="utf-8"), strict=False)
        for entry in entries if isinstance(entries, list) else [entries]:
            if entry.get("QDocModule") not in _QT_MODULES or file.parent.name in _OTHER_PLATFORMS:
                continue
            own = [file.parent / name for name in _listed(entry.get("LicenseFiles") or entry.get("LicenseFile"))]
            standard = [source / "LICENSES" / f"{name}.txt" for name in re.split(" AND | OR ", entry["LicenseId"])]
            holders = _listed(entry.get("Copyright")) or [_read(file.parent / entry["CopyrightFile"])]
            heading = "\n".join([f"{entry['Name']} ({entry['LicenseId']})", *holders])
            yield Component(heading, tuple(map(_read, own or standard)))


def crates(other_bills: Iterable[Path] = ()) -> list[dict]:
    """Those compiled into the installed python-calamine, by the bill of materials in its wheel, and by others."""
    own = metadata.distribution("python-calamine").read_text("sboms/python-calamine.cyclonedx.json") or ""
    listed = (crate for bill in (own, *map(_read, other_bills)) for crate in json.loads(bill)["components"])
    by_name = {crate["name"]: crate for crate in listed if crate.get("scope") != "excluded"}
    return [by_name[name] for name in sorted(by_name)]


def _crate_components(folder: Path, other_bills: list[Path]) -> Iterator[Component]:
    for crate in crates(other_bills):
        name = crate["name"]
        lines = [f"{name} {crate['version']} ({crate['licenses'][0]['expression']})"]
        if authors := re.sub(r" ?<.*?>", "", crate.get("author", "")):
            lines.append(f"By {authors}")
        found = [file for file in sorted(folder.glob(f"{name}-[0-9]*/*")) if _LICENCE_FILE.match(file.name)]
        files = [file for file in found if file.parent == found[-1].parent]
        if not files:
            lines.append("Its own licence files were not available.")
        elif (version := files[0].parent.name.removeprefix(f"{name}-")) != crate["version"]:
            lines.append(f"The texts are those of version {version}.")
        yield Component("\n".join(lines), tuple(map(_read, files)))


def _document(introduction: str, components: Iterable[Component]) -> str:
    """The components, then each distinct text once."""
    numbered: dict[str, tuple[int, str]] = {}
    entries = []
    for component in components:
        keys = {"".join(text.split()): text for text in component.texts}
        numbers = [str(numbered.setdefault(key, (len(numbered) + 1, text))[0]) for key, text in keys.items()]
        entries.append(component.heading + (f"\nSee text {', '.join(numbers)}." if numbers else ""))
    texts = (f"Text {number}\n\n{text}" for number, text in numbered.values())
    return _RULE.join([introduction, "\n\n".join(entries), *texts]) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--qt", type=Path, nargs="+", required=True)
    parser.add_argument("--crates", type=Path, required=True)
    parser.add_argument("--bills", type=Path, nargs="+", default=[])
    arguments = parser.parse_args()
    sources = ", ".join(source.name for source in arguments.qt)
    qt = f"Code of other projects inside Qt. Each system's build holds only part of it.\nFrom {sources}."
    components = (component for source in arguments.qt for component in _qt_components(source))
    QT_NOTICES.write_text(_document(qt, components), encoding="utf-8", newline="\n")
    calamine = (
        f"The Rust crates inside python-calamine {metadata.version('python-calamine')}. Rust's standard library is "
        "there too:\nCopyright The Rust Project Contributors (MIT OR Apache-2.0). Where a component's own\n"
        "files are missing, it is used under the Apache License 2.0, whose text is below."
    )
    CRATE_NOTICES.write_text(
        _document(calamine, _crate_components(arguments.crates, arguments.bills)), encoding="utf-8", newline="\n"
    )


if __name__ == "__main__":
    main()
