"""How often simulated books exceed their forecast 99.5% VaR: python -m tests.studies.forecast_calibration [BOOKS]

Each book's past is drawn from a known law and forecast with the default settings. The true probability that next
year exceeds the forecast VaR is then read from a plain simulation of that law, claim by claim, which shares no code
with the product.
"""

import sys
from dataclasses import dataclass
from itertools import product

import numpy as np

from models.book.fitting import fit_book
from models.book.settings import BookSettings
from models.core.claims import Claims, History
from models.maths.forecast.simulation import simulate_years

LEVEL = 0.995
LENGTHS = (3, 10, 30)
RATES = (15, 150)
TAILS = {
    "light": lambda rng, size: rng.gamma(2.0, 500.0, size),
    "heavy": lambda rng, size: 1000 * rng.pareto(1.8, size),  # ξ = 0.56
}


@dataclass(frozen=True)
class Kind:
    growth: float = 0.0
    inflation: float = 0.0
    count_shock: float = 0.0
    size_shock: float = 0.0
    second_cover: float = 0.0  # the share of the claims that are ten times as large


KINDS = {
    "steady": Kind(),
    "growing": Kind(growth=0.08),
    "shrinking": Kind(growth=-0.08),
    "inflating": Kind(inflation=0.07),
    "shocked": Kind(count_shock=0.2, size_shock=0.08),
    "mixed covers": Kind(second_cover=0.08),
}


def draw_years(rng, kind, tail, rate, ages):
    """The counts and the claims of years that lie `ages` years before next year."""
    rates = rate * (1 + kind.growth) ** -ages * rng.lognormal(0, kind.count_shock, len(ages))
    levels = (1 + kind.inflation) ** -ages * rng.lognormal(0, kind.size_shock, len(ages))
    counts = rng.poisson(rates)
    amounts = TAILS[tail](rng, counts.sum()) * np.repeat(levels, counts)
    if kind.second_cover:
        amounts *= np.where(rng.random(len(amounts)) < kind.second_cover, 10.0, 1.0)
    return counts, amounts


def true_losses(rng, kind, tail, rate, years):
    totals = []
    for _ in range(years // 10_000):
        counts, amounts = draw_years(rng, kind, tail, rate, np.zeros(10_000))
        totals.append(np.bincount(np.repeat(np.arange(len(counts)), counts), amounts, len(counts)))
    return np.sort(np.concatenate(totals))


def dated_claims(counts, amounts, **history):
    years, ones = 2025 - len(counts) + np.arange(len(counts)), np.ones(len(counts))
    dates = (np.repeat(years, counts) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    table = History(years, **{"observed": ones, "exposure": ones, "index": ones, "reported": ones} | history)
    return Claims(amounts, dates, years_only=True, years=float(len(counts)), history=table)


def judge(rng, kind, tail, rate, length, truth, quick):
    """The chances of exceeding the VaR and of falling in the 90% range, and the VaR over the true one."""
    claims = dated_claims(*draw_years(rng, kind, tail, rate, np.arange(length, 0.0, -1)))
    book = fit_book(claims, BookSettings(), quick).book
    years = simulate_years(book, 8192 if quick else 32768, int(rng.integers(1 << 30)), threads=1)
    low, high, var = np.quantile(years.total, [0.05, 0.95, LEVEL])
    below = np.searchsorted(truth, [low, high, var]) / len(truth)
    return 1 - below[2], below[1] - below[0], var / np.quantile(truth, LEVEL)


def study(books, true_years=200_000, rates=RATES, lengths=LENGTHS, quick=False, seed=2024):
    """For each kind of book, tail, rate and length of history, a row of `judge` for each book."""
    results = {}
    for at, (name, tail, rate) in enumerate(product(KINDS, TAILS, rates)):
        rng = np.random.default_rng([seed, at])
        truth = true_losses(rng, KINDS[name], tail, rate, true_years)
        for length in lengths:
            rows = [judge(rng, KINDS[name], tail, rate, length, truth, quick) for _ in range(books)]
            results[name, tail, rate, length] = np.array(rows)
    return results


def picked(results, *wanted):
    return np.concatenate([rows for key, rows in results.items() if all(part in key for part in wanted)])


def report(results):
    def exceeded(*wanted):
        return f"{picked(results, *wanted)[:, 0].mean():.2%}"

    print("| Book | Tail | 3 years | 10 years | 30 years | All | In the 90% range |\n|---|---|---|---|---|---|---|")
    for wanted in (*product(KINDS, TAILS), ()):
        rows = picked(results, *wanted)
        cells = [*(wanted or ("all", "both")), *(exceeded(*wanted, length) for length in LENGTHS)]
        error = rows[:, 0].std() / np.sqrt(len(rows))
        print("| " + " | ".join([*cells, f"{exceeded(*wanted)} ± {error:.2%}", f"{rows[:, 1].mean():.0%}"]) + " |")
    print("\n| Steady book | Claims a year | 3 years | 10 years | 30 years |\n|---|---|---|---|---|")
    for tail, rate in product(TAILS, RATES):
        ratios = (f"{np.median(results['steady', tail, rate, length][:, 2]):.2f}" for length in LENGTHS)
        print(f"| {tail} tail | {rate} | " + " | ".join(ratios) + " |")


if __name__ == "__main__":
    report(study(int(sys.argv[1]) if len(sys.argv) > 1 else 25))
