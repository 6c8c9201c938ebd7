"""The search over every threshold, and the computing behind a drag of the threshold."""

import itertools
from functools import partial

import numpy as np

from models.core.claims import Claims
from models.core.progress import SILENT
from models.maths.extremes.ordered import ordered
from models.maths.extremes.spacings import candidates
from models.maths.extremes.spacings_body import SPACINGS_BODIES
from models.sections.tail.options import TailOptions
from models.sections.tail.section import SECTION
from tests.benchmarks.timing import Measure, best_times
from tests.models.maths.extremes.slow_spacings import refit
from tests.support import inputs_with

REFITS = 12


def spliced_claims(count):
    """A Weibull body, and a generalised Pareto tail from 65,000."""
    rng = np.random.default_rng(1)
    amounts = 13_000 * rng.weibull(0.6, count)
    large = amounts > 65_000
    amounts[large] = 65_000 + 50_000 * rng.pareto(1.6, large.sum())
    return np.ceil(100 * amounts) / 100


def searched(amounts, family):
    return SECTION.run(inputs_with(amounts), TailOptions("spacings", body=family), SILENT).figures()


def refit_some(data, family):
    span = candidates(data)
    for share in (np.arange(REFITS) + 0.5) / REFITS:
        refit(family, data.values, data.counts, span[int(share * len(span))])


def drag(inputs, steps, threshold):
    """Never to the same place twice, or the cache would answer."""
    options = TailOptions("fixed", float(threshold) * (1 + next(steps) / 1000))
    SECTION.display(SECTION.run(inputs, options, SILENT), SILENT)


def measure():
    small, large = spliced_claims(10_000), spliced_claims(100_000)
    data = ordered(Claims(small))
    for family in SPACINGS_BODIES:
        fast, tenfold = best_times(partial(searched, small, family), partial(searched, large, family), repeats=2)
        slow = best_times(partial(refit_some, data, family), repeats=1)[0] * len(candidates(data)) / REFITS
        yield Measure(
            f"Spacings search of 10,000 claims, {family} body, against Nelder-Mead at each threshold",
            slow / fast,
            at_least=100,
            detail=f"{fast:.2f} s against {slow:.0f} s, scaled from {REFITS} refits",
        )
        yield Measure(
            f"Spacings search, {family} body: 100,000 claims against 10,000",
            tenfold / fast,
            at_most=15,
            detail=f"{tenfold:.2f} s against {fast:.2f} s",
        )
    amounts = spliced_claims(75_789)
    inputs, steps = inputs_with(amounts, years=1.0), itertools.count()
    times = best_times(*(partial(drag, inputs, steps, u) for u in np.quantile(amounts, [0.01, 0.1, 0.5, 0.9, 0.999])))
    yield Measure(
        "Refit and rebuild every view of 75,789 claims, at the slowest of five thresholds",
        1000 * max(times),
        at_most=30,
        unit="ms",
        detail="without the drawing",
    )
