"""Writes tables in each of the formats that loss runs come in."""

import io
import struct
import zipfile
from html import escape

import xlsxwriter


def xlsx(sheets, corner=(0, 0), merges=(), **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy", "in_memory": True, **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(merge, "")
            for at, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(corner[0] + at, corner[1], row)
    return content.getvalue()


def archive(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as file:
        for name, member in members.items():
            file.writestr(name, member)
    return content.getvalue()


def web_page(rows):
    body = "".join("<tr>" + "".join(f"<td>{escape(cell) or '&nbsp;'}</td>" for cell in row) + "</tr>\n" for row in rows)
    return f"<html><head><style>td {{ color: red }}</style></head><body><table>{body}</table></body></html>".encode()


def xml_spreadsheet(sheets):
    def cell(at, value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell ss:Index="{at}"><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>' * (value != "")

    def table(rows):
        return "".join("<Row>" + "".join(cell(*found) for found in enumerate(row, 1)) + "</Row>" for row in rows)

    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{table(rows)}</Table></Worksheet>' for name, rows in sheets.items()
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'<?xml version="1.0"?>\n<Workbook xmlns:ss="{space}">{body}</Workbook>'.encode()


def fixed_width(rows, right):
    """The columns at the positions in `right` are aligned to the right. A title overflows its column."""
    table = [row for row in rows if len(row) > 1]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = (
        "  ".join(
            cell.rjust(widths[at]) if at in right and len(row) > 1 else cell.ljust(widths[at])
            for at, cell in enumerate(row)
        )
        for row in rows
    )
    return "".join(line.rstrip() + "\n" for line in lines).encode()


def xlsb(rows):
    """The least that the binary workbook format, [MS-XLSB], needs for one sheet of texts and numbers."""

    def record(kind, data=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(data)]) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    cells = b""
    for at, row in enumerate(rows):
        cells += record(0, struct.pack("<I", at) + bytes(13))
        for column, value in enumerate(row):
            kind, data = (6, wide(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
            cells += record(kind, struct.pack("<II", column, 0) + data)
    extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Claims"))
    return archive(
        {
            "[Content_Types].xml": "<Types/>",
            "xl/workbook.bin": record(131) + sheet + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
            "</Relationships>",
            "xl/worksheets/sheet1.bin": record(129) + extent + record(145) + cells + record(146) + record(130),
        }
    )
