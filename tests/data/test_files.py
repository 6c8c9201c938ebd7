"""Workbooks, files that are not tables, the limits, progress and cancelling."""

import gzip
import io
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter

from models.claims import scan
from models.claims.files import limits, source, workbook
from models.core.notices import Refusal
from models.core.progress import Cancelled, Progress
from tests.data.helpers import amounts, dates, edits, unused
from tests.support import run

TABLE = [["date", "amount"], [date(2020, 1, 5), 1.234], [datetime(2020, 2, 3, 14, 30), 20], [date(2020, 12, 1), 1e-7]]


def xlsx(sheets, corner=(0, 0), **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy", "in_memory": True, **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(corner[0] + at, corner[1], row)
    return content.getvalue()


def archive(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as file:
        for name, text in members.items():
            file.writestr(name, text)
    return content.getvalue()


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
        (b"<html><table><tr><td>1</td>", "web page"),
        (gzip.compress(b"amount\n1\n", mtime=0), "archive"),
        (archive({"claims.csv": "amount\n1\n"}), "archive"),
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
    [(limits, "LARGEST_FILE", "2 GB"), (scan, "MOST_ROWS", "rows"), (source, "MOST_ROWS", "rows")],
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
