"""Rows that share an id: payments, valuations, copies or different claims."""

from tests.models.claims.helpers import amounts, edits, notice, said, warnings

HEADER = "Claim no,Loss date,Amount"
CLAIMS = [f"K{at},2020-{at:02}-15,{at}00.5" for at in range(1, 13)]
COSTS = [100 * at + 0.5 for at in range(1, 13)]


def test_the_latest_valuation_counts_with_all_its_rows(read):
    rows = ["Claim no,Development,Incurred", "a,2,5", "a,1,9", "a,2,1.5", "b,1,4", "c,1,3", "c,2,0"]
    result = read(rows, claim_id="Claim no")
    assert amounts(result) == [6.5, 4] and result.figures()["rows"]["superseded"] == 2 and not warnings(result)
    assert "6 rows make 3 claims" in said(result, "rows_merged")
    assert amounts(read(rows, claim_id="Claim no", repeats="payments")) == [15.5, 4, 3]


def test_movements_at_valuation_dates_are_added_with_a_doubt(read):
    rows = ["Claim no,As at,Incurred movement", "a,2020-12-31,5", "a,2021-12-31,2"]
    result = read(rows, claim_id="Claim no")
    assert amounts(result) == [7] and warnings(result) == {"rows_merged"}


def test_growing_balances_without_a_date_are_valuations_with_a_doubt(read):
    rows = ["Claim no,Incurred", *(f"K{at},{at + stage / 4}" for stage in (1, 2) for at in range(10))]
    result = read(rows, claim_id="Claim no")
    assert amounts(result) == [at + 0.5 for at in range(10)] and warnings(result) == {"rows_merged"}


def test_copies_are_dropped_but_equal_instalments_are_added(read):
    result = read([HEADER, *CLAIMS, *CLAIMS[6:]], claim_id="Claim no")
    assert amounts(result) == COSTS and warnings(result) == {"duplicate_rows"}
    result = read([HEADER, *CLAIMS, CLAIMS[0], "K2,2020-02-15,1"], claim_id="Claim no")
    assert amounts(result)[:2] == [201, 201.5] and warnings(result) == {"duplicate_rows"}


def test_an_extract_pasted_twice_is_noticed_without_ids(read):
    for columns in (slice(1, 3), slice(2, 3)):
        rows = [",".join(row.split(",")[columns]) for row in (HEADER, *CLAIMS, *CLAIMS)]
        assert amounts(read(rows, **edits(notice(read(rows), "duplicate_rows").remedies[0]))) == COSTS


def test_numbers_that_start_again_each_year_are_different_claims(read):
    rows = [HEADER, *CLAIMS, *(row.replace("2020", "2021") for row in CLAIMS)]
    assert not warnings(read(rows)) and not notice(read(rows), "repeated_ids").remedies
    result = read([*rows, "K1,2020-01-15,1"], claim_id="Claim no")
    assert amounts(result) == [101.5, *COSTS[1:], *COSTS] and warnings(result) == {"ids_differ"}


def test_a_claims_rank_in_its_policy_is_not_offered_as_its_id(read):
    rows = ["Policy,ClaimNo,Amount", *(f"P{at // 4},{at % 4 + 1},{at}.5" for at in range(400))]
    assert not notice(read(rows), "repeated_ids").remedies
    assert "400 rows make 4 claims" in said(read(rows, claim_id="ClaimNo"), "ids_differ")


def test_repeats_are_found_in_any_row_of_any_likely_column(read):
    rows = ["Ref,Dossier,Id,Amount", *(f"R{at},D{at},{at},{at}.5" for at in range(1500)), "R7,D-1,-1,3"]
    assert edits(notice(read(rows), "repeated_ids").remedies[0]) == {"claim_id": "Ref", "repeats": "payments"}
