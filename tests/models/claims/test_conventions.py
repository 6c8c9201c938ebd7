"""Spellings of amounts and dates, and the questions asked where two readings remain."""

import pytest

from models.core.progress import Progress
from models.core.wording import ENGLISH
from tests.models.claims.helpers import amounts, dates, edits, notice, unused, warnings


def amount_rows(*cells):
    return ["amount;remark", *(f"{cell};x" for cell in cells)]


def date_rows(*cells):
    return ["date;amount", *(f"{cell};{at + 1.25}" for at, cell in enumerate(cells))]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1\u202f234,5", 1234.5),
        ("1’234.50", 1234.5),
        ("Fr. 1'234.–", 1234),
        ("1.234,- €", 1234),
        ("12,34,567.80", 1234567.8),
        ("1,234,567", 1234567),
        ("1 234,567", 1234.567),
        ("0,123", 0.123),
        (",5", 0.5),
        ("1234.567", 1234.567),
        ("1,5E+03", 1500),
        ('="12.5"', 12.5),
        ("+12 EUR", 12),
    ],
)
def test_amount_spellings(read, cell, value):
    assert amounts(read(amount_rows(cell))) == [value]


@pytest.mark.parametrize("cell", ["12,5-", "(12,5)", "−12,5", "€ (12,5)", "-€12,5", "€-12,5"])
def test_negative_spellings(read, cell):
    result = read(amount_rows("3", cell))
    assert amounts(result) == [3] and result.unused_rows[0][2].value == -12.5


@pytest.mark.parametrize(
    "cell",
    ["12%", "1.2x", "inf", "1e999", "1,23,4", "1 2", "12-5", "--3", "5 CR", "EUR,12", "1,EUR", "1_000", "9" * 200],
)
def test_doubtful_spellings_are_skipped_with_a_warning(read, cell):
    result = read(amount_rows("3", "4", cell))
    assert amounts(result) == [3, 4] and unused(result) == [(4, "not a number")]
    assert cell[:50] in ENGLISH(notice(result, "unreadable_amounts").message)


def test_two_readings_of_an_amount_are_both_offered_beside_the_preview(read, refused):
    rows, drafts = amount_rows("950", "1,234"), []
    refusal = refused(rows, "decimal", progress=Progress(receive_draft=drafts.append))
    offered = {ENGLISH(remedy.label): amounts(read(rows, **edits(remedy))) for remedy in refusal.remedies}
    assert offered == {"1,234 is 1234 (thousands)": [950, 1234], "1,234 is 1.234 (decimals)": [950, 1.234]}
    display = drafts[-1]()
    assert display.tables[0].rows[1] == [3, "1,234", "x"]
    assert display.hints["data.amount"].choices == ("amount", "remark")
    assert ENGLISH(display.hints["data.separator"].automatic) == "Semicolon"
    assert display.hints["data.sheet"].unused and not display.hints["data.separator"].unused


def test_the_last_row_of_a_long_file_settles_the_whole_column(read):
    rows = ["date;amount", *["03/04/2020;1,234"] * 80_000]
    result = read([*rows, "04/25/2020;1,234.5"])
    assert (amounts(result)[0], dates(result)[0]) == (1234, "2020-03-04")
    result = read([*rows, "25/04/2020;12,5"])
    assert (amounts(result)[0], dates(result)[0]) == (1.234, "2020-04-03")
    assert "doubtful_decimal" in warnings(result)


def test_mixed_decimal_marks_are_refused_then_skipped_as_told(read, refused):
    rows = amount_rows("1.5", "2,5", "3")
    assert "row 3" in str(refused(rows, "decimal"))
    result = read(rows, decimal=",")
    assert amounts(result) == [2.5, 3] and "“1.5”" in ENGLISH(notice(result, "unreadable_amounts").message)


def test_the_other_conventions_can_be_overridden(read):
    assert amounts(read(amount_rows("1.234"), thousands=".")) == [1234]
    assert amounts(read(amount_rows("1.234", "1 000"), thousands="")) == [1.234]
    assert amounts(read(amount_rows("(5)"), brackets_negative=False)) == [5]
    assert amounts(read(amount_rows("-5", "(2)", "1"), reverse_signs=True)) == [5, 2]


def test_currencies_are_never_added_together(read, refused):
    rows = amount_rows("1 €", "$2", "EUR 4")
    refused(rows, "currency")
    assert amounts(read(rows, currency="eur")) == [1, 4]
    assert "several_currencies" in warnings(read(["amount,currency", "1,EUR", "2,USD"]))


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        ("1er août 2020", "2020-08-01"),
        ("mardi 4 février 2020 à 14h30", "2020-02-04"),
        ("Friday, December 25th, 2020", "2020-12-25"),
        ("05JAN2020:12:30:00", "2020-01-05"),
        ("3. März 2020", "2020-03-03"),
        ("25-Dec-98", "1998-12-25"),
        ("2020-03-04T23:00:00.5-05:00", "2020-03-04"),
        ("2020-03-04", "2020-03-04"),
        ("20200304101500", "2020-03-04"),
        ("2020-03", "2020-03-01"),
        ("202003", "2020-03-01"),
        ("43470.75", "2019-01-05"),
        ("29/02/2020", "2020-02-29"),
        ("04/04/2020", "2020-04-04"),
    ],
)
def test_date_spellings(read, cell, day):
    assert dates(read(date_rows(cell))) == [day]


@pytest.mark.parametrize("cell", ["29/02/2021", "31/04/2020", "2020-13-01", "9999-12-31", "1900-01-01", "soon", ""])
def test_an_impossible_date_leaves_its_claim_undated(read, cell):
    result = read(date_rows("15/01/2020", "15/12/2020", cell))
    assert dates(result) == ["2020-01-15", "2020-12-15", "NaT"]
    assert result.claims.rate == 3 and "undated_claims" in warnings(result)


def test_day_order(read, refused):
    rows = date_rows("03/04/2020", "05/04/2020")
    offered = [dates(read(rows, **edits(remedy)))[0] for remedy in refused(rows, "day_first").remedies]
    assert offered == ["2020-04-03", "2020-03-04"]
    refused(date_rows("13/02/2020", "02/13/2020"), "day_first")
    refused(date_rows("13/02/2020", "14/02/2020"), "date", day_first=False)


def test_two_digit_years_are_not_taken_for_days(read, refused):
    assert dates(read(date_rows("15/01/19", "28/02/21", "03/12/20")))[0] == "2019-01-15"
    rows = date_rows("19/01/15", "21/02/28", "20/12/03")
    refused(rows, "year_first")
    assert dates(read(rows, year_first=True)) == ["2019-01-15", "2021-02-28", "2020-12-03"]


def test_sas_day_numbers_are_suspected(read):
    rows = date_rows("21554", "21900")
    suspicion = notice(read(rows), "serial_dates")
    assert suspicion.warning and dates(read(rows, **edits(suspicion.remedies[0])))[0] == "2019-01-05"


def test_dates_half_converted_by_a_spreadsheet_are_suspected(read):
    assert "mixed_dates" in warnings(read(date_rows("2020-03-01", "2020-04-12", "2020-05-02", "25/01/2020")))


def test_encodings(read):
    rows = "cover;amount\n" + "Vol;1,5\n" * 150_000 + "Dégâts;2\n"
    assert read(rows.encode("cp1252")).claims.segment_names == ("Dégâts", "Vol")
    joined = "cover;amount\nDégâts;2\n".encode() + "Grêle;3\n".encode("cp1252")
    assert read(joined).claims.segment_names == ("Dégâts", "Grêle")
    russian = "cover;amount\nПожар;2\n".encode("cp1251")
    assert "doubtful_encoding" in warnings(read(russian))
    assert read(russian, encoding="windows-1251").claims.segment_names == ("Пожар",)
