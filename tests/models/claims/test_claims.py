"""From rows to claims: payments, filters, the period, indexation and the descriptive figures."""

import random
from collections import defaultdict
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from models.core.notices import Refusal
from tests.models.claims.helpers import amounts, dates, edits, notice, unused, warnings
from tests.support import check_views, codes, public_data, run

LEDGER = [
    "date,cover,amount",
    "2019-03-10,Fire,100",
    "2020-06-30,fire ,50",
    "2020-07-01,Theft,200",
    "2021-08-05,Fire,80",
]


def test_payments_add_up_as_decimals_do(read):
    draw = random.Random(3)
    payments = [(f"CLAIM-{'0' * (at % 2) * 20}{draw.randrange(200)}", draw.randrange(-300, 900)) for at in range(1500)]
    payments += [("void", 10), ("void", 20), ("void", -30)]
    sums = defaultdict(Decimal)
    for claim, cents in payments:
        sums[claim] += Decimal(cents) / 100
    result = read(["id,amount", *(f"{claim},{cents / 100}" for claim, cents in payments)], claim_id="id")
    assert amounts(result) == [float(total) for total in sums.values() if total > 0]
    assert result.skipped == sum(total <= 0 for total in sums.values())


def test_payments_with_float_noise_still_cancel(read):
    assert amounts(read(["id,amount", "a,0.30000000000000004", "a,-0.3", "b,1e-20"], claim_id="id")) == [1e-20]


def test_a_claim_takes_its_earliest_date_and_any_flag_and_blank_ids_stay_apart(read):
    rows = ["id,date,capped,amount", "a,2020-05-01,no,1", ",2020-02-01,no,2", "a,2020-01-01,yes,3", "NA,2020-12-01,,4"]
    result = read([*rows, "NA,2020-12-01,0,5"], claim_id="id", censored="capped")
    assert amounts(result) == [4, 2, 4, 5] and dates(result)[0] == "2020-01-01"
    assert result.claims.censored.tolist() == [True, False, False, False] and "blank_ids" in warnings(result)


def test_ids_and_flags_are_suggested_but_never_assumed(read, refused):
    rows = ["claim_no,censored,amount", "7,0,1", "7,0,2", "9,1,4"]
    result = read(rows)
    assert amounts(result) == [1, 2, 4] and result.claims.censored is None
    told = edits(notice(result, "repeated_ids").remedies[0]) | edits(notice(result, "censoring_not_used").remedies[0])
    claims = read(rows, **told).claims
    assert claims.amounts.tolist() == [3, 4] and claims.censored.tolist() == [False, True]
    assert not warnings(read(rows, claim_id="", censored=""))
    refused([*rows, "10,maybe,4"], "censored", censored="censored")


def test_the_rate_runs_over_calendar_months_whole_years_or_as_typed(read):
    assert read(LEDGER).claims.years == 30 / 12
    assert read(["year,amount", "2019,1", "2021,2"]).claims.yearly_counts() == {2019: 1, 2020: 0, 2021: 1}
    assert read(LEDGER, years=8).claims.rate == 0.5
    assert "period_conflict" in warnings(read(LEDGER, years=1))
    assert read(["amount", "1"], start=2019, end="2020-06").claims.years == 1.5


def test_filters(read, refused):
    result = read(LEDGER, cover="FIRE", truncation=80)
    assert amounts(result) == [100, 80] and (result.figures()["skipped"], result.figures()["filtered"]) == (0, 2)
    result = read(LEDGER, start="2020", end="2020-06")
    assert amounts(result) == [50] and result.claims.years == 0.5 and unused(result)[0] == (2, "outside the period")
    assert read(LEDGER, start="2020-06-16", end="2020-06-30").claims.years == pytest.approx(1 / 24)
    assert "Fire, Theft" in str(refused(LEDGER, "cover", cover="Fir"))
    assert "200" in str(refused(LEDGER, "truncation", truncation=201))
    refused(LEDGER, "start", start="2030")
    refused(["amount", "1"], "segment", cover="Fire")
    refused(["amount", "1"], "index_rate", index_rate=0.02)
    refused(["year,amount", "2019,1"], "start", start="2019-07")


@pytest.mark.parametrize("options", [{"start": "2019-02-30"}, {"start": "1/2/2019"}, {"start": 2021, "end": 2020}])
def test_a_bad_period_is_refused_before_reading(options):
    with pytest.raises(Refusal) as raised:
        run(data={"file": "unread.csv", **options})
    assert raised.value.key == f"data.{list(options)[-1]}"


def test_a_cover_or_a_threshold_keeps_the_files_period(read):
    assert read(LEDGER, cover="Theft").claims.rate == read(LEDGER, truncation=150).claims.rate == 12 / 30
    assert read(LEDGER, cover="Theft", start=2020).claims.years == 20 / 12
    payments = ["id,date,cover,paid", "a,2020-01-05,A,1", "b,2020-12-05,B,2", "b,2023-06-05,B,2"]
    assert read(payments, claim_id="id", cover="A").claims.years == 1


def test_a_mistyped_year_does_not_dilute_the_rate_unnoticed(read):
    rows = ["date,amount", *(f"2020-{at % 12 + 1:02}-15,{at + 1}" for at in range(48))]
    assert not warnings(read(rows))
    for typo in ("2002-03-01,4", "2102-03-01,4"):
        offer = notice(read([*rows, typo]), "period_gap").remedies[0]
        assert read([*rows, typo], **edits(offer)).claims.rate == 48
    strays = [*rows, "2002-03-01,4", "2021-09-01,4"]
    assert read(strays, **edits(notice(read(strays), "period_gap").remedies[0])).claims.rate == 48


def test_indexation_raises_the_threshold_with_the_oldest_year(read):
    assert amounts(read(LEDGER, index_rate=0.1)) == pytest.approx([121, 55, 220, 80])
    claims = read(LEDGER, index_rate=0.1, valuation_year=2022, truncation=100).claims
    assert claims.amounts == pytest.approx([133.1, 242]) and claims.truncation == claims.amounts[0]


def test_descriptions_match_scipy(read):
    generator = np.random.default_rng(2)
    sizes, years = generator.lognormal(0, 1, 300) * 1e9, generator.integers(2010, 2020, 300)
    rows = [
        f"{year},{'AB'[at % 2]},{size!r}" for at, (year, size) in enumerate(zip(years, sizes.tolist(), strict=True))
    ]
    figures = read(["year,cover,amount", *rows]).figures()
    for found, sample in ((figures["summary"], sizes), (figures["covers"]["B"], sizes[1::2])):
        quantiles = np.quantile(sample, [0.25, 0.5, 0.75, 0.95, 0.99, 0.995])
        expected = [len(sample), sample.mean(), sample.std(ddof=1), stats.skew(sample), *quantiles, sample.max()]
        assert list(found.values()) == pytest.approx(expected, rel=1e-12)
    counts = np.bincount(years - 2010)
    assert list(figures["yearly_counts"].values()) == counts.tolist()
    assert figures["dispersion"] == pytest.approx(counts.var(ddof=1) / counts.mean())


def test_histograms_hold_every_claim_and_part_years_stay_out_of_the_dispersion(read):
    result = read(LEDGER)
    charts = {chart.key: chart for chart in check_views("data", result).charts}
    assert charts["log_histogram"].layers[0].y.sum() == charts["histogram"].layers[0].y.sum() == 4
    assert charts["cdf"].layers[0].y.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert result.figures()["yearly_counts"] == {"2020": 2} and result.figures()["dispersion"] is None


def test_heavy_ties_and_a_repeated_maximum_get_a_notice(read):
    rows = ["amount", *(str(at + 1) for at in range(200))]
    assert not warnings(read(rows))
    assert warnings(read(rows + ["50"] * 20)) == {"ties"}
    assert warnings(read(rows + ["200"] * 3)) == {"repeated_maximum"}


def test_public_claims():
    danish = run(data={"file": str(public_data("danish_fire.csv"))})["data"]
    assert (danish["claims"], danish["rate"], danish["first_date"], codes(danish)) == (2167, 197, "1980-01-03", [])
    assert "ties" in codes(run(data={"file": str(public_data("fremtpl2_sev.csv"))})["data"])
