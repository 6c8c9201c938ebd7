import re

import pytest

from tests.studies.validation import page
from tests.studies.validation.rows import Row, Table

ROW = re.compile(r"^(\|[^|]+\|) ([\d,.e+-]+) \| ([\d,.e+-]+) \|[^|]+(\|[^|]+\|)$", re.MULTILINE)


@pytest.fixture(scope="module")
def parts():
    return page.computed()


def cut(text):
    """The part that is computed here, then the longer studies before and after it."""
    start, end = text.index("## Closed forms"), text.index("## Misprints")
    return text[start:end], text[:start], text[end:]


def test_every_row_is_within_its_tolerance(parts):
    assert page.failures(parts) == []


def test_the_page_is_current(parts):
    """Figures are compared as numbers, since a last digit may round the other way on another machine."""
    (written, *studies), (fresh, *same) = map(cut, (page.PAGE.read_text(encoding="utf-8"), page.text(parts)))
    assert studies == same
    assert ROW.sub(r"\1\4", written) == ROW.sub(r"\1\4", fresh)
    rows = [row for tables in parts.values() for table in tables for row in table.rows]
    for row, old, new in zip(rows, ROW.findall(written), ROW.findall(fresh), strict=True):
        before, now = ([float(cell.replace(",", "")) for cell in cells[1:3]] for cells in (old, new))
        assert before == pytest.approx(now, rel=(row.tolerance or 0.5) / 4, abs=0), row.label


@pytest.mark.parametrize("found", [1001.1, 998.9, float("nan")])
def test_a_row_outside_its_tolerance_fails(found):
    wrong = Row("Wrong", "1,000", found, 1e-3)
    table = Table("Title", "", "Printed", [Row("Right", "1,000", 1000.9, 1e-3), wrong])
    assert page.failures({"Part": [table]}) == [("Title", wrong)]
