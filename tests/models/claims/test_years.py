"""The table of years, the shares reported and the years that are plainly short."""

import numpy as np
import pytest

from models.claims.options import YearRow
from models.claims.years.short_years import short_years
from tests.models.claims.helpers import edits, notice, warnings
from tests.support import public_data


def by_year(counts, first=2019):
    years = np.repeat(first + np.arange(len(counts)), counts)
    return ["year,amount", *(f"{year},{100 + at}.5" for at, year in enumerate(years))]


def table(name, values):
    return tuple(YearRow(year, **{name: value}) for year, value in values.items())


def short(counts, weights=None):
    ones = np.ones(len(counts))
    return np.flatnonzero(short_years(np.array(counts, float), ones if weights is None else np.array(weights), ones))


def test_part_years_count_for_their_part(read):
    history = read(["date,amount", "2019-10-03,1.5", "2020-05-01,2", "2021-03-20,3"]).claims.history
    assert history.years.tolist() == [2019, 2020, 2021]
    assert history.observed.tolist() == [0.25, 1, 0.25]
    assert history.weights.tolist() == [0.25, 1, 0.25] and history.next_index == history.next_exposure == 1


@pytest.mark.parametrize("years", [0.5, 3.2, 4, 4.2, 5, 7])
def test_the_parts_observed_add_up_to_a_typed_length(read, years):
    result = read(by_year([50, 50, 50, 50, 10]), years=years)
    assert result.claims.history.observed.sum() == pytest.approx(years)
    if years == 4.2:
        assert result.claims.history.observed == pytest.approx([1, 1, 1, 1, 0.2], abs=0.01)
        assert "incomplete_year" not in warnings(result)


def test_gaps_are_filled_and_said(read):
    rows = (YearRow(2020, 100, 100), YearRow(2022, 400, 121))
    result = read(by_year([5, 5, 10, 20]), history=rows)
    history = result.claims.history
    assert [*history.exposure, history.next_exposure] == pytest.approx([100, 100, 200, 400, 400])
    assert [*history.index, history.next_index] == pytest.approx([100 / 1.1, 100, 110, 121, 133.1])
    assert warnings(result) == {"history_gaps", "next_year_assumed"}


def test_tables_that_cannot_be_right(read, refused):
    rows = by_year([5, 5, 5])
    refused(rows, "history", history=table("exposure", {1990: 1}))
    refused(rows, "history", history=table("reported", {2020: 0.8}))
    refused(["amount", "1.5"], "history", history=table("index", {2020: 100}))
    rates = table("index", {2019: 3, 2020: 2, 2021: 4, 2022: 3})
    assert "doubtful_history" in warnings(read(rows, history=rates))
    assert "doubtful_history" in warnings(read(rows, history=table("reported", {2019: 0.5, 2020: 0.8, 2021: 1})))


@pytest.mark.parametrize("valuation_year", [None, 2015, 2022])
def test_inflation_is_counted_once(read, valuation_year):
    rows, raw = by_year([1, 1, 1]), np.array([100.5, 101.5, 102.5])
    index = table("index", {2019: 100, 2020: 120, 2021: 150, 2022: 180})
    for history, factors in (((), [1.331, 1.21, 1.1]), (index, [1.8, 1.5, 1.2])):
        claims = read(rows, index_rate=0.1, valuation_year=valuation_year, history=history).claims
        assert claims.amounts * claims.history.next_index / claims.history.index == pytest.approx(raw * factors)


def test_shares_reported_follow_the_chain_ladder(read):
    triangle = {(2021, 2021): 10, (2021, 2022): 5, (2021, 2023): 3, (2022, 2022): 20, (2022, 2023): 4, (2023, 2023): 9}
    rows = ["year,notified,amount"]
    rows += [f"{loss},{report},{at}.5" for (loss, report), count in triangle.items() for at in range(count)]
    result = read(rows, report_date="notified")
    assert result.claims.history.reported == pytest.approx([1, 15 / 18, 15 / 18 * 30 / 39])
    assert "doubtful_reporting" in warnings(result)
    typed = read(rows, report_date="notified", history=table("reported", {2023: 0.5}))
    assert typed.claims.history.reported == pytest.approx([1, 15 / 18, 0.5])


def test_a_file_drawn_in_june_recovers_the_true_counts(read):
    rng = np.random.default_rng(0)
    losses = np.datetime64("2018-01-01") + rng.integers(2007, size=22_000)
    reports = losses + rng.exponential(150, len(losses)).astype(int)
    seen = reports <= np.datetime64("2023-06-30")
    rows = [f"{loss},{report},1.5" for loss, report in zip(losses[seen], reports[seen], strict=True)]
    claims = read(["date,notified,amount", *rows, "2020-01-01,2032-01-01,1.5"], report_date="notified").claims
    assert claims.history.reported[-1] < 0.5 and not claims.history.short_years
    assert claims.by_year[0] / claims.history.weights == pytest.approx(4000, rel=0.07)


def test_a_stub_year_is_left_out_in_one_click(read):
    rows = by_year([20, 196, 210, 189, 205, 35])
    result = read(rows)
    assert result.claims.history.short_years == (2019, 2024)
    remedies = [edits(found.remedies[0]) for found in result.notices if found.code == "incomplete_year"]
    assert remedies == [{"start": 2020}, {"end": 2023}]
    mended = read(rows, start=2020, end=2023)
    assert mended.claims.rate == 200 and "incomplete_year" not in warnings(mended)


def test_what_explains_a_low_count():
    assert short([200, 210, 190, 205, 100, 30]).tolist() == [4, 5]
    assert not len(short([200, 210, 190, 60], [1, 1, 1, 0.3]))
    assert not len(short([1600, 800, 400, 200, 100]))
    assert not len(short([100, 200, 400, 800]))
    assert not len(short([200, 210, 190, 700, 205]))
    assert not len(short([4, 6, 5, 1]))


def test_false_alarms_are_rare_and_stubs_are_found():
    rng = np.random.default_rng(1)
    alarms = found = 0
    for _ in range(1000):
        length, drift = rng.integers(3, 20), rng.uniform(-0.15, 0.15)
        means = np.exp(drift * np.arange(1 - length, 1) + rng.normal(0, 0.1, length))
        alarms += len(short(rng.poisson(10 ** rng.uniform(0, 3.5) * means))) > 0
        means[-1] *= 0.25
        found += length - 1 in short(rng.poisson(200 * means))
    assert alarms < 20 and found > 970


def test_public_files(read):
    secura = public_data("secura_re.csv").read_bytes()
    assert edits(notice(read(secura), "incomplete_year").remedies[0]) == {"end": 2000}
    for name in ("secura_re", "us_hurricanes", "norwegian_fire", "french_interruption", "danish_fire"):
        counts = read(public_data(f"{name}.csv").read_bytes(), decimal=".").claims.by_year[0]
        ends = range(2, len(counts) + (name != "secura_re"))
        assert not [end for end in ends if len(short(counts[:end]))], name
