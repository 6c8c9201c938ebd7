"""The choice of the amount and the date, and the currency and unit that a file states."""

import pytest

from models.claims.columns.currencies import stated_currency, stated_unit
from models.core.wording import ENGLISH
from models.sections.data.section import SECTION
from tests.models.claims.helpers import amounts, dates, edits, notice, warnings

COSTS = [1200.5, 860.25, 15400, 3300.75, 720, 9100.1]
DAYS = ["2019-01-14", "2019-08-20", "2020-03-17", "2020-09-25", "2021-04-13", "2021-12-21"]
LATER = ["2019-03-15", "2020-06-25", "2021-09-28", "2022-12-14", "2024-03-08", "2025-07-23"]
YEARS = [day[:4] for day in DAYS]


def table(header, *columns):
    """A column that is one number stands for that share of the costs."""
    columns = [[round(cost * c, 2) for cost in COSTS] if isinstance(c, float | int) else c for c in columns]
    return [header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]


@pytest.mark.parametrize(
    "rows",
    [
        table("x,y,z", 0.4, 1, 0.6),
        table("Paid,Reserve,Recoveries,Net", 0.7, 0.5, 0.2, 1),
        table("Indemnity paid,Expense paid,Total paid,Reserve,Position", 0.3, 0.1, 0.4, 0.6, 1),
        table("Gross incurred,Recoveries,Net incurred", 1, 0.25, 0.75),
        table("Amount,Deductible,Ground up", 1, 0.25, 1.25),
        table("Incurred net of recoveries,Fees", 1, 0.1),
        table("Paid + O/S,Paid", 1, 0.4),
        table("Paid,Incurred", 0.4, 1),
        table("Cost centre,Settlement", [4100, 4200] * 3, 1),
        table("Paid this year,Sum insured", 1, 30),
        table("Paid,Reserve", 1, 0),
        table("Xyz,Recovery amount", 1, 0.1),
    ],
)
def test_the_cost_of_the_claim_is_found(read, rows):
    result = read(rows)
    assert amounts(result) == COSTS and not warnings(result)


@pytest.mark.parametrize(
    "rows",
    [
        table("Gross incurred,Net incurred", 1, 0.75),
        table("Xyz,Amount retained", 1, 0.1),
        table("Xyz,Loss type", 1, [1, 2, 3] * 2),
        table("Paid,Reserve,Recoveries", 0.4, 0.6, 0.1),
        ["Claim,2021,2022,2023", *table("", list("abcdef"), 0.6, 0.8, 1)[1:]],
    ],
)
def test_a_doubt_is_asked_with_each_total(read, refused, rows):
    question = refused([*rows], "amount")
    assert "(total 30,582)" in str(question)
    assert any(amounts(read(rows, **edits(remedy))) == COSTS for remedy in question.remedies)


def test_an_amount_may_be_a_sum_of_columns(read, refused):
    rows = ["Paid,Case-reserve,Recoveries", "0.1,0.2,0.3", "10,,4", "-,5,-", "1,x,1", ",,"]
    result = read(rows, amount="paid + Case-reserve − recoveries")
    assert amounts(result) == [6, 5] and result.figures()["rows"]["zero"] == 1
    assert "unreadable_amounts" in warnings(result)
    refused(rows, "amount", amount="Paid + Paid")
    refused(rows, "amount", amount="Paid + Fees")


def test_the_usual_sums_are_among_the_choices(read):
    rows = table("Incurred,Fees,Recoveries", 1, 0.1, -0.2)
    choices = read(rows, amount="Fees").findings.choices["amount"]
    assert choices[3:] == ("Incurred + Recoveries", "Incurred + Fees", "Incurred + Fees + Recoveries")
    assert amounts(read(rows, amount=choices[-1])) == pytest.approx([0.9 * cost for cost in COSTS], abs=0.011)


def test_a_reserve_alone_is_read_with_a_warning(read):
    assert warnings(read(table("Reserve", 1))) == {"amount_guessed"}


@pytest.mark.parametrize(
    ("header", "right", "wrong", "warned"),
    [
        ("Year,Date", YEARS, ["2023-12-31"] * 6, set()),
        ("UW year,Date reported", YEARS, LATER, set()),
        ("Accident year,Date", YEARS, LATER, set()),
        ("Year,Date", YEARS, LATER, {"date_guessed"}),
        ("Year,Xyz", YEARS, LATER, set()),
        ("Date,Accident year", DAYS, YEARS, set()),
        ("Abc,Xyz", DAYS, LATER, {"date_guessed"}),
        ("Opened,Closed", DAYS, LATER, {"date_guessed"}),
        ("Date,Claim no", DAYS, [f"{year}/0{at}17" for at, year in enumerate(YEARS)], set()),
    ],
)
def test_the_date_of_loss_is_found(read, header, right, wrong, warned):
    first, second = header.split(",")
    result = read(table(f"{second},{first},Amount", wrong, right, 1))
    assert [day[: len(right[0])] for day in dates(result)] == right and warnings(result) == warned


def test_split_years_are_told_from_months(read):
    assert dates(read(["Period,Amount", "2008/09,1", "2009/10,2"])) == ["2008-01-01", "2009-01-01"]
    assert dates(read(["Period,Amount", "2008/09,1", "2008/10,2"])) == ["2008-09-01", "2008-10-01"]
    assert dates(read(["Year,Amount", "FY19,1", "1999/00,2", "20/21,3"])) == ["2019-01-01", "1999-01-01", "2020-01-01"]


def test_amounts_with_a_scale_or_a_currency_in_letters(read):
    cells = ["15,4 k€", "1,25 M€", "2 Mio. EUR", "k€ 3", "4 TEUR", "0,5 Mrd", "7k", "12,5"]
    assert amounts(read(["Montant", *cells], separator="")) == [15_400, 1.25e6, 2e6, 3000, 4000, 5e8, 7000, 12.5]
    claims = read(["Ref,Amount", "R1001,R 12.50", "R1002,R7.25"]).claims
    assert claims.amounts.tolist() == [12.5, 7.25] and claims.currency == "R"
    assert amounts(read(["Amount", "5 kr", "6 MAD"], currency="MAD")) == [6]


@pytest.mark.parametrize(
    ("text", "unit", "currency"),
    [
        ("Incurred (£'000)", "thousands", "£"),
        ("Amount $000s", "thousands", "$"),
        ("Montants en milliers d'euros", "thousands", "€"),
        ("Charge (k€)", "thousands", "€"),
        ("Aufwand in TEUR", "thousands", "€"),
        ("Importe (miles de euros)", "thousands", "€"),
        ("Importi in migliaia", "thousands", None),
        ("Bedrag x € 1.000", "thousands", "€"),
        ("Loss, CHF m", "millions", "CHF"),
        ("Betrag in Mio. €", "millions", "€"),
        ("amount_usd", None, "$"),
        ("Claims above £100,000", None, "£"),
        ("Sinistres de plus de 100 000 €", None, "€"),
        ("Claims over 1 million, or 500 k€", None, "€"),
        ("Try a mad total of 2000", None, None),
    ],
)
def test_what_a_heading_or_a_title_states(text, unit, currency):
    assert (stated_unit(text), stated_currency(text)) == (unit, currency)


def test_thousands_are_said_and_not_multiplied(read):
    rows = ["All amounts in thousands of EUR", "Year,Amount", "2020,1.5", "2020,2.5 M"]
    result = read(rows)
    assert (amounts(result), result.claims.unit, result.claims.currency) == ([1.5, 2500], 1000, "€")
    assert not warnings(read(rows, **edits(notice(result, "amounts_in_thousands").remedies[0])))


@pytest.mark.parametrize("heading", ["Valuta", "Xyz"])
def test_a_second_currency_is_found_in_any_row(read, refused, heading):
    rows = [f"Amount,{heading}", *(f"{at + 1},EUR" for at in range(1500)), "7,CHF"]
    kept = read(rows, **edits(notice(read(rows), "several_currencies").remedies[0]))
    assert (len(kept.claims), kept.claims.currency, warnings(kept)) == (1500, "€", set())
    assert read(rows[:-1]).claims.currency == "€" and read(rows).claims.currency == ""
    assert not warnings(read([f"Amount (EUR),{heading}", *rows[1:]]))
    refused(rows, "currency", currency="USD")


def test_either_row_of_a_double_header_names_a_column(read):
    rows = ["Claim,Paid,,Incurred,", ",Loss,Fees,Loss,Fees", "a,1,2,3,4"]
    for name in ("Incurred Loss", "Loss (D)", "Incurred"):
        assert amounts(read(rows, amount=name)) == [3]
    assert read(["Year,Amount", ",£000", "2020,1.5", "2021,2"]).claims.unit == 1000


def test_the_summary_says_what_was_read_and_the_choices_can_be_pinned(read):
    rows = [*table("Loss date,Paid,Incurred", DAYS, 0.4, 1), "2020-01-01,0,0"]
    result = read(rows)
    summary = " ".join(map(ENGLISH, SECTION.summary(result).sentences))
    for fact in ("6 claims", "30,582", "2019-01-01 to 2021-12-31", "“Incurred”", "“Loss date”", "1 row is left out"):
        assert fact in summary
    assert result.pinned() == {"data.amount": "Incurred", "data.date": "Loss date", "data.segment": ""}
    assert "data.date" not in read(table("Closed,Paid", DAYS, 1)).pinned()
