"""Workbooks, files that are not tables, the limits, progress and cancelling."""

import gzip
import io
import zipfile
from datetime import date, datetime

import pytest

from models.claims.files import archives, limits, text, workbook
from models.claims.rows import scan
from models.core.notices import Refusal
from models.core.progress import Cancelled, Progress
from tests.models.claims.helpers import amounts, dates, edits, notice, said, unused, warnings
from tests.models.claims.writers import archive, fixed_width, xlsb, xlsx, xml_spreadsheet
from tests.support import run

TABLE = [["date", "amount"], [date(2020, 1, 5), 1.234], [datetime(2020, 2, 3, 14, 30), 20], [date(2020, 12, 1), 1e-7]]


@pytest.mark.parametrize("date_1904", [False, True])
def test_a_workbooks_numbers_and_dates_need_no_convention(read, date_1904):
    serial = 43470 - 1462 * date_1904
    rows = [*TABLE, [serial, "1 234,50"], ["25/12/2020", 0]]
    result = read(xlsx({"Notes": [["Extract of", 2022]], "Claims": rows}, corner=(2, 1), date_1904=date_1904))
    assert amounts(result) == [1.234, 20, 1e-7, 1234.5]
    assert dates(result) == ["2020-01-05", "2020-02-03", "2020-12-01", "2019-01-05"]
    assert unused(result) == [(8, "zero amount")] and result.figures()["reading"]["sheet"] == "Claims"


def test_text_numbers_in_a_workbook_can_be_ambiguous(refused):
    refused(xlsx({"Claims": [*TABLE, [date(2020, 1, 1), "1.234"]]}), "decimal")


def test_two_sheets_of_claims_need_a_choice(read, refused):
    book = xlsx({"2020": TABLE, "Next year": [["amount"], [5], [6], [8]]})
    assert amounts(read(book, **edits(refused(book, "sheet").remedies[1]))) == [5, 6, 8]
    assert amounts(read(book, sheet="NEXT YEAR")) == [5, 6, 8]
    assert "Next year" in str(refused(book, "sheet", sheet="Claims"))


def test_sheets_and_files_with_the_same_columns_are_read_as_one(read):
    first = [["Claims of 2019"], ["Claim no", "Loss date", "Amount"], ["a", "2019-01-05", 1.5], ["Total", "", 1.5]]
    second = [["Amount", "Claim no", "Loss date"], [2, "b", "2020-06-05"], ["x", "c", "2020-12-05"]]
    result = read(xlsx({"2019": first, "2020": second}))
    assert amounts(result) == [1.5, 2] and result.claims.years == 1.5 and result.pinned()["data.sheet"] == "*"
    assert unused(result)[:2] == [(4, "totals row"), (7, "not a number")] and sum(result.rows.values()) == 7
    files = {"a/2019.xlsx": xlsx({"S": first}), "a/2020.csv": "Loss date;Claim no;Amount\n2020-06-05;b;2,5\n"}
    assert amounts(read(archive(files | {"notes.pdf": "%PDF-"}))) == [1.5, 2.5]
    assert amounts(read(archive(files), sheet="2020.csv")) == [2.5]


def test_sheets_that_list_the_same_claims_are_not_joined_unasked(read, refused):
    gross, net = ([["Claim no", "Amount"], *([f"K{at}", at * size] for at in (1, 2, 4))] for size in (10, 7))
    book = xlsx({"Gross": gross, "Net": net})
    remedies = refused(book, "sheet").remedies
    assert [len(read(book, **edits(remedy)).claims) for remedy in remedies] == [3, 3, 6]
    odd = [["Claim no", "Amount", "Note"], ["K9", 5]]
    assert "sheets_left_out" in warnings(read(xlsx({"2019": gross, "2020": odd})))


def test_sheet_names_give_the_years_or_the_covers_that_the_columns_lack(read):
    result = read(xlsx({"AY 2019": [["Amount"], [1], [4]], "AY 2020": [["Amount"], [2]]}))
    assert result.claims.yearly_counts() == {2019: 2, 2020: 1} and "data.date" not in result.pinned()
    book = xlsx({"Fire": TABLE, "Theft": [TABLE[0], [date(2020, 3, 3), 9]]})
    assert amounts(read(book, cover="theft")) == [9]


def test_a_merged_cover_holds_for_all_its_rows_and_a_merged_amount_counts_once(read):
    rows = [["Cover", "Year", "Amount"], ["Fire", 2019, 1], ["", "", 2], ["", "", 4], ["Theft", 2020, 8], ["", 2020]]
    book = xlsx({"S": rows}, merges=("A2:A4", "B2:B4", "A5:A6", "C5:C6"))
    page = (
        "<table><tr><th>Cover<th>Year<th>Amount<tr><td rowspan=3>Fire<td rowspan=3>2019<td>1<tr><td>2<tr><td>4"
        "<tr><td rowspan=2>Theft<td>2020<td rowspan=2>8<tr><td>2020</table>"
    )
    for content in (book, page):
        assert amounts(read(content, cover="Fire")) == [1, 2, 4]
        assert read(content).claims.yearly_counts() == {2019: 3, 2020: 1}
    text = [",".join(map(str, row)) for row in rows[:5]]
    mended = read(text, cover="Fire", **edits(notice(read(text, cover="Fire"), "blank_cover").remedies[0]))
    assert amounts(mended) == [1, 2, 4] and dates(mended) == ["2019-01-01"] * 3


def test_error_cells_and_formulas_without_a_value_are_named(read, refused):
    def book(*cells):
        parts = zipfile.ZipFile(io.BytesIO(xlsx({"R & D": [["Year", "Amount"], *([2020, cell] for cell in cells)]})))
        members = {name: parts.read(name) for name in parts.namelist()}
        sheet = members["xl/worksheets/sheet1.xml"].replace(b"><f>1/0</f><v>0", b' t="e"><f>1/0</f><v>#DIV/0!')
        return archive(members | {"xl/worksheets/sheet1.xml": sheet.replace(b"</f><v>0</v>", b"</f><v/>")})

    result = read(book(5, 6, "=1/0"))
    assert amounts(result) == [5, 6] and "errors (1, the first in row 4: #DIV/0!)" in said(result, "unreadable_amounts")
    assert "formulas with no saved value" in str(refused(book("=1+1", "=2+2"), "amount"))


def test_a_binary_workbook_and_an_xml_spreadsheet(read):
    rows = [["Year", "Note", "Amount"], [2019, "", 1.234], [2020, "a < b", 2000]]
    assert amounts(read(xlsb(rows))) == amounts(read(xml_spreadsheet({"S": rows}))) == [1.234, 2000]


def test_an_amount_that_outgrows_its_fixed_width_keeps_its_digits(read):
    rows = [["Claim no", "Cause of loss", "Amount", "Reserve"]]
    rows += [[f"K{at}", "Burst pipe" * (at % 2), f"1 {at:03},50", ""] for at in range(300)]
    late = b"K300      Burst pipe  123 456 789,50        7\n"
    result = read(fixed_width(rows, right={2, 3}) + late)
    assert amounts(result) == [1000.5 + at for at in range(300)] + [123456789.5]


def test_limit_of_an_unpacked_archive(refused, monkeypatch):
    monkeypatch.setattr(archives, "LARGEST_UNPACKED", 1000)
    assert "unpacks" in str(refused(gzip.compress(b"amount\n" + b"1\n" * 1000), "file"))


def test_an_opendocument_sheet(read):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table")
    )
    rows = "".join(
        f'<table:table-row><table:table-cell office:value-type="float" office:value="{value}"/></table:table-row>'
        for value in (1.234, 5)
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{rows}</table:table></office:spreadsheet></office:body></office:document-content>'
    )
    members = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<manifest/>"}
    assert amounts(read(archive(members | {"content.xml": content}))) == [1.234, 5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"date,amount\n", "no claim"),
        (b"Dear sir,\nplease find the file attached.\n", "no numbers"),
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"\x89PNG\r\n\x1a\n" + bytes(40), "image"),
        (bytes(range(256)) * 8, "binary"),
        (bytes(1000), "binary"),
        (b"<html><p>1</p>", "web page"),
        (b'{"amount": [1, 2]}', "JSON"),
        (gzip.compress(b"amount\n1\n", mtime=0)[:-6], "damaged"),
        (gzip.compress(gzip.compress(b"amount\n1\n", mtime=0), mtime=0), "archive"),
        (archive({"claims.pdf": "%PDF-"}), "archive"),
        (archive({"word/document.xml": "<w/>"}), "word-processor"),
        (xlsx({"Claims": TABLE})[:3000], "damaged"),
        (xlsx({"Claims": []}), "empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (xlsx({"Claims": {0: ["amount"], 1: [1], 1_000_000: [None] * 16_000 + ["stray"]}}), "far from the table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused_by_name_and_cause(refused, content, cause):
    message = str(refused(content, "file"))
    assert "ledger.csv" in message and cause in message


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path, cause in ((tmp_path / "absent.csv", "no such file"), (tmp_path, "folder")):
        with pytest.raises(Refusal, match=f"data.file.*{cause}"):
            run(data={"file": str(path)})


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [(limits, "LARGEST_FILE", "2 GB"), (scan, "MOST_ROWS", "rows"), (text, "MOST_ROWS", "rows")],
)
def test_limits_of_a_text_file(read, refused, monkeypatch, module, limit, cause):
    rows = ["amount", *map(str, range(1, 1200))]
    assert len(read(rows).claims) == 1199
    monkeypatch.setattr(module, limit, 100)
    assert cause in str(refused(rows, "file"))


def test_limit_of_an_unpacked_workbook(refused, monkeypatch):
    monkeypatch.setattr(workbook, "LARGEST_UNPACKED", 1000)
    assert "unpacks" in str(refused(xlsx({"Claims": TABLE}), "file"))


def test_progress_rises_and_cancel_stops_the_reading(read):
    rows, seen = ["date,amount", *["2020-01-15,1234.5"] * 400_000], []
    read(rows, progress=Progress(seen.append))
    assert seen == sorted(seen) and len(seen) > 8 and seen[-1] > 0.9
    seen.clear()
    with pytest.raises(Cancelled):
        read(rows, progress=Progress(seen.append, lambda: len(seen) >= 2))
    assert seen[-1] < 0.5
