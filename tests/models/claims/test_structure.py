"""Separators, headers, roles, and the rows that are not claims."""

import pytest

from tests.models.claims.helpers import amounts, dates, edits, notice, unused, warnings

HEADER = "date,cover,amount"
A = ["2020-01-15,A,10.5", "2020-02-15,A,20", "2020-03-15,A,30"]
B = ["2020-06-15,B,7", "2020-12-15,B,8"]
CLAIMS = [10.5, 20, 30, 7, 8]


@pytest.mark.parametrize(
    "rows",
    [
        ["1234,5", "12", "7,25"],
        ["Montant du sinistre", "1 234,5", "12", "7,25"],
        ["amount", "1,234.5", "12", "7.25"],
        ["Claims listing", "Extract of 2022", "", "x", "1234.5", "12", "7.25"],
        ["2020-01-15;A;1234,5", "2020-02-15;A;12", "2020-12-15;B;7,25"],
        ["date   amount", "2020-01-15  1234.5", " 2020-02-15   12", "2020-12-15 7.25"],
        ['"date" "x"', '"1" 2020-01-15 1234.5', '"2" 2020-02-15 12', '"3" 2020-12-15 7.25'],
        ["Ref no Loss date  Amount", "K1     2020-01-15 1234.5", "K2     2020-02-15 12", "K3     2020-12-15 7.25"],
        ["amount", "１２３４．５", "12", "７.25"],
        ["currency,amount", "EUR,1234.5", "EUR,12", "EUR,7.25"],
        [",x", "0,1234.5", "1,12", "2,7.25"],
        ["Claim;;Money", "date;cover;x", "2020-01-01;a;1234,5", "2020-01-01;a;12", "2020-12-01;a;7,25"],
        ["date,amount,", "2020-01-15,1234.5", "2020-02-15,12", "2020-12-15,7.25"],
        ["note,amount", '"one, two', 'and ""three""",1234.5', '3" pipe,12', "x,7.25"],
        ["policy_no,claim_count,age,claim_cost", "7,1,30,1234.5", "9,1,41,12", "4,2,52,7.25"],
    ],
)
def test_layouts(read, rows):
    result = read(rows)
    assert amounts(result) == [1234.5, 12, 7.25] and not warnings(result)


def test_a_headerless_pair_of_year_and_amount_is_not_taken_for_decimals(read, refused):
    rows = ["1990,520", "1991,1200", "1992,77"]
    result = read(rows, **edits(refused(rows, "separator").remedies[0]))
    assert amounts(result) == [520, 1200, 77] and result.claims.years_only and result.claims.years == 3


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        ([HEADER, *A, "2020-12-16,A,12,50"], "skip_ragged"),
        (["amount,date", "1,234.50,2020-01-01", "12.5,2020-12-01", "3,2020-12-01"], "skip_ragged"),
        (["date,amount,note", "2020-12-16,12,", "2020-12-16,13,50,", "2020-12-16,14,"], "skip_ragged"),
        (["date,amount,", "2020-12-16,12,50", "2020-12-16,13,25"], "separator"),
        (["date,amount,note", "2020-12-16,12,50,", "2020-12-16,13,25,"], "separator"),
        (["Montant, EUR", "1234,50", "12,05", "13,99"], "separator"),
        (["date,note,amount", '2020-01-15,"a,1', "2020-12-15,x,3", '2020-12-15,y",4', "2020-12-15,x,5"], "quotes"),
        (["date,amount,note", "2020-01-15,1,x", '2020-01-15,2,"a', "2020-12-15,3,x"], "quotes"),
        (["paid,reserve", "1,2", "3,4", "reserve,paid", "5,6"], "amount"),
        (["paid,incurred", "1,2", "3,4"], "amount"),
        (["paid,reserve,total", "1,2,3", "3,4,9"], "amount"),
        (["age,gender", "34,M", "55,F"], "amount"),
    ],
)
def test_what_could_be_misread_is_refused(refused, rows, key):
    refused(rows, key)


def test_refused_rows_can_be_read_as_told(read):
    result = read([HEADER, *A, "2020-12-16,A,12,50", *B], skip_ragged=True)
    assert amounts(result) == CLAIMS and unused(result) == [(5, "too many cells")] and "ragged_rows" in warnings(result)
    assert amounts(read(["amount,note", "1,x", '2,"a', "3,x"], quotes=False)) == [1, 2, 3]
    assert amounts(read(["a,b", "1,2", "x,y", "3,4"], header_row=3, amount="Y")) == [4]


def test_short_rows_and_claims_above_the_header_are_pointed_out(read):
    assert "short_rows" in warnings(read(["id,amount,reserve", "a,1,2", "3,4", "c,5,6"], amount="amount"))
    assert "rows_above_header" in warnings(read([*A, HEADER, *B]))


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ([*A, ",Total A,60.5", *B, ",B Total,15", "Grand total,,75.5"], set()),
        (["Total,,75.5", *A, *B], set()),
        ([",Total A,60.5", *A, ",Total B,15", *B], set()),
        ([*A, "2020-03-31,Sous-total,60.5", *B], set()),
        ([*A, *B, "Total,,75.5", "Average,,15.1", "Source: claims system"], set()),
        ([*A, HEADER, "", ",,", *B], set()),
        ([",-,-", *A, *B, ",,=====", "Total,,75.5"], set()),
        ([*A, ",,60.5", B[0], ",,7", B[1], ",,8", ",,75.5"], {"unlabelled_total"}),
        ([",,75.5", *A, *B], {"unlabelled_total"}),
        ([",A,60.5", *A, ",B,15", *B], {"unlabelled_total"}),
        ([*A, "2020-03-31,A,60.5", *B, "2020-12-31,B,15"], {"unlabelled_total"}),
        ([*A, *B, "Total,,75.5", "Claims listed,,5", "Biggest,,30"], set()),
        ([*A, *B, "Total,,75.5", "Premium,,120"], {"rows_under_total"}),
        ([*A, *B, "Total,,75.5", "IBNR,,10", "Total with IBNR,,85.5"], {"rows_under_total"}),
        ([*A, "2020,A,60.5", *B], {"unlabelled_total"}),
        ([*A, *B, "Total,,900"], {"total_differs"}),
    ],
)
def test_totals_are_not_claims(read, rows, warned):
    result = read([HEADER, *rows])
    assert amounts(result) == CLAIMS and warnings(result) == warned
    assert sum(result.rows.values()) == 1 + len(rows)


def test_the_total_of_a_single_column_is_skipped_unless_told(read):
    rows = ["amount", *map(str, CLAIMS), "75.5"]
    result = read(rows)
    assert amounts(result) == CLAIMS
    assert amounts(read(rows, **edits(notice(result, "unlabelled_total").remedies[0]))) == [*CLAIMS, 75.5]


def test_a_whole_row_under_the_total_of_an_undated_file_is_pointed_out(read):
    rows = ["ref,amount", *(f"K{at},{claim}" for at, claim in enumerate(CLAIMS)), "Total,75.5"]
    assert amounts(read([*rows, "Number of claims,5"])) == CLAIMS
    assert warnings(read([*rows, "Premium,120"])) == {"possible_total"}


def test_claims_that_resemble_totals_are_kept(read):
    rows = ["date,type,amount", "2020-01-15,Total,10", "2020-01-15,Total,10", ",Total loss,30", "2020-12-15,Total,8"]
    assert amounts(read(rows)) == [10, 10, 30, 8]
    result = read([HEADER, *A, *B, "2020-12-31,B,75.5"])
    assert amounts(result) == [*CLAIMS, 75.5] and "possible_total" in warnings(result)


def test_every_skipped_row_has_its_number_and_reason(read):
    rows = ["Title", HEADER, '2020-01-15,"A', 'B",1', "", "2020-01-15,A,0", "2020-01-15,A,-2", "2020-01-15,A,"]
    result = read([*rows, "2020-01-15,A,#N/A", "2020-01-15,A,1"])
    assert amounts(result) == [1, 1] and result.figures()["skipped"] == 4
    assert unused(result) == [
        (5, "zero amount"),
        (6, "negative amount"),
        (7, "blank amount"),
        (8, "not a number"),
        (4, "empty row"),
    ]
    assert result.unused_rows[3][2] == "#N/A" and len(result.unused_rows[1:3]) == 2


def test_columns_are_named_loosely_and_a_missing_one_suggests_the_nearest(read, refused):
    rows = ["Coût  total ;Frais", "1;2"]
    assert amounts(read(rows, amount=" COUT TOTAL")) == [1]
    assert edits(refused(rows, "amount", amount="fais").remedies[0]) == {"amount": "Frais"}
    refused(["amount,amount", "1,2"], "amount", amount="amount")
    refused([HEADER, *A], "amount", amount="cover")
    refused([HEADER, *A], "date", amount="amount", date="amount")


def test_the_loss_date_is_preferred_and_a_guess_can_be_switched_off(read):
    rows = ["birth date,report date,loss date,cover,paid", "1950-01-01,2021-03-01,2020-01-01,A,4"]
    assert dates(read(rows)) == ["2020-01-01"]
    plain = read(rows, date="", segment="").claims
    assert plain.dates is None and plain.segments is None and plain.rate is None
    unclear = read(["x,y,paid", "2020-01-01,2021-01-01,4", "2020-03-01,2020-01-01,4"])
    assert unclear.claims.dates is None and len(notice(unclear, "date_not_chosen").remedies) == 2
