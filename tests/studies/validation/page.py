"""Puts the tables together as the manual's page."""

from pathlib import Path

from . import closed_forms, published

PAGE = Path(__file__).resolve().parents[3] / "docs" / "validation.md"

_OPENING = """# Validation

This page shows how Lundberg's forecasts fare on real and simulated books, how its results compare with closed forms
and with the five papers that it follows, and how often its intervals hold the truth. [Formulas](formulas.md) cites the
papers in full. Differences and tolerances are relative.

Each simulation study names its own command. The command below computes the closed forms and the published figures,
writes this page, and fails if a row is outside its tolerance:

    python -m tests.studies.validation
"""


def computed():
    return {"Closed forms": closed_forms.tables(), "Published figures": published.tables()}


def failures(parts):
    return [(table.title, row) for tables in parts.values() for table in tables for row in table.rows if not row.holds]


def text(parts):
    lines = [_OPENING]
    for heading, tables in parts.items():
        lines += [f"## {heading}", "", *(line for table in tables for line in table.lines())]
    # The other parts are the results of longer studies, each with its own command. The forecast's come first.
    written = sorted(Path(__file__).parent.glob("*.md"), key=lambda part: (part.stem != "misprints", part.stem))
    first = [part for part in written if part.stem.startswith("forecast")]
    texts = {part: part.read_text(encoding="utf-8") for part in written}
    lines[1:1] = [texts.pop(part) for part in first]
    return "\n".join([*lines, *texts.values()])
