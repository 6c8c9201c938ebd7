"""Puts the tables together as the manual's page."""

from pathlib import Path

from . import closed_forms, published

PAGE = Path(__file__).resolve().parents[3] / "docs" / "validation.md"

_OPENING = """# Validation

Lundberg's results beside closed forms and the figures of the five papers that it follows, which
[Formulas](formulas.md) cites in full. Differences and tolerances are relative.

This command computes every row, writes this page, and fails if a row is outside its tolerance:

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
    return "\n".join([*lines, Path(__file__).with_name("misprints.md").read_text(encoding="utf-8")])
