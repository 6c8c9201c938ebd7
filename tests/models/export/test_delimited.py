import csv
import math
import sys

import pytest

from models.core.figures import Figure
from models.core.views import Column, Table
from models.core.wording import ENGLISH, Wording
from models.export import delimited
from models.export.delimited import spreadsheet_html, tab_separated, write_csv

FRENCH = Wording.usual("fr")
TABLE = Table(
    "covers",
    "Covers",
    [Column("Cover"), Column("Mean", "amount")],
    [("=1+1", 1234567.891), ("<b>x</b>", Figure(-0.000123, "probability", 1.0)), ("a\tb", math.inf), ("none", None)],
)


def test_the_clipboard_has_whole_numbers_in_the_locale_and_no_formula():
    assert tab_separated(TABLE, FRENCH).splitlines()[1:] == [
        "'=1+1\t1234567,891",
        "<b>x</b>\t-0,000123",
        '"a\tb"\t∞',
        "none\t",
    ]


def test_the_html_form_marks_text_as_text():
    html = spreadsheet_html(TABLE, ENGLISH)
    assert '@">=1+1</td>' in html and "&lt;b&gt;x&lt;/b&gt;" in html


@pytest.mark.parametrize(
    ("figure", "written", "code"),
    [
        (Figure(1234567.891, "amount"), "1234567,891", "#,##0"),
        (Figure(2.5e6, "short"), "2500000", "#,##0"),
        (Figure(0.995, "percent"), "0,995", "0.0%"),
        (Figure(2019, "plain"), "2019", "0"),
        (Figure(0.63171349), "0,63171349", "0.0000"),
        (Figure(1.23e-9, "probability"), "1,23e-09", "0.00E+00"),
    ],
)
def test_a_copied_number_keeps_every_digit_and_its_format(figure, written, code):
    html = spreadsheet_html(Table("t", "T", [Column("Value")], [(figure,)]), FRENCH)
    assert f'sdnum="1033;1033;{code}">{written}</td>' in html
    assert f'mso-number-format:"{code}"' in html.replace("\\", "")


@pytest.mark.parametrize(
    ("system", "words", "separator"),
    [
        ("", ENGLISH, ","),
        ("", FRENCH, ";"),
        (";", ENGLISH, ";"),  # Switzerland
        ("|", FRENCH, "|"),
        (",", FRENCH, ";"),
        ("||", ENGLISH, ","),
    ],
)
def test_a_csv_file_uses_the_list_separator_of_the_system(tmp_path, monkeypatch, system, words, separator):
    monkeypatch.setattr(delimited, "_system_list_separator", lambda: system)
    write_csv(TABLE, tmp_path / "table.csv", words)
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file, delimiter=separator))[1] == ["'=1+1", f"1234567{words.decimal}891"]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has a list separator")
def test_the_list_separator_is_the_one_that_windows_reports():
    import ctypes

    reported = ctypes.create_unicode_buffer(8)
    assert ctypes.windll.kernel32.GetLocaleInfoEx(None, 0x0C, reported, len(reported))  # LOCALE_SLIST
    assert delimited._system_list_separator() == reported.value
