"""Kernel estimators: binned sums and bandwidth rules against the direct NumPy sum, and the tabulated law's speed."""

import itertools
from functools import partial

import numpy as np
from scipy import special

from models.core.progress import SILENT
from models.maths.laws.families.gamma import Gamma
from models.sections.kernel.options import RULES, KernelOptions
from models.sections.kernel.section import SECTION
from tests.benchmarks.timing import Measure, best_times
from tests.support import inputs_with

# One estimator for each way of computing the criteria.
SELECTING = ("gamma_modified", "champernowne_beta", "champernowne_epanechnikov", "shifted_power", "gaussian")


def direct_sum(amounts, at, h):
    """The modified gamma estimate, with all that does not depend on the point taken out of the loop."""
    scaled = amounts / h
    logs = np.log(scaled)
    shapes = np.where(at < 2 * h, (at / (2 * h)) ** 2 + 1, at / h)
    return np.array([np.exp((shape - 1) * logs - scaled - special.gammaln(shape)).mean() for shape in shapes]) / h


def kernel_section(amounts, **options):
    """From unsorted claims, with nothing remembered."""
    return SECTION.run(inputs_with(amounts), KernelOptions(**options), SILENT)


def against_direct_sum(amounts):
    at, h = np.linspace(0, np.quantile(amounts, 0.99), 512), float(amounts.mean() * (len(amounts) / 2) ** -0.4)
    exact, asked = [], {"bandwidth": h, "at": tuple(at.tolist())}
    (direct,) = best_times(lambda: exact.append(direct_sum(amounts, at, h)), repeats=2)
    binned, bare = best_times(
        lambda: kernel_section(amounts, **asked), lambda: kernel_section(amounts, bandwidth=h), repeats=5
    )
    detail = f"{binned * 1e3:.0f} ms for the whole section against {direct:.1f} s"
    yield Measure("Gamma density, 1 million claims on 512 points: speed-up", direct / binned, 40, detail=detail)
    error = np.abs(kernel_section(amounts, **asked).raw_pdf / exact[0] - 1).max()
    yield Measure("The same: largest relative error", error, at_most=1e-4, unit="")
    yield Measure("The same: time over the section without the points", binned / bare, at_most=1.5)
    for rule in RULES:
        jobs = [lambda n=name, r=rule: kernel_section(amounts, estimator=n, bandwidth=r) for name in SELECTING]
        times = best_times(*jobs, repeats=1)
        detail = f"gamma {times[0]:.2f} s; slowest {SELECTING[int(np.argmax(times))]} {max(times):.2f} s"
        what = f"Estimate with a bandwidth by {rule}, 1 million claims: time over one direct sum"
        yield Measure(what, max(times) / direct, at_most=1, detail=detail)


def slider_step(amounts):
    inputs, slowest, steps = inputs_with(amounts), {}, itertools.count()

    def redraw(options):
        return SECTION.display(SECTION.run(inputs, options, SILENT), SILENT)

    def move(name, bandwidth):
        """Never to the same place twice, or the cache would answer."""
        redraw(KernelOptions(name, bandwidth * (1 + next(steps) / 1000)))

    for name in SELECTING:
        chosen = redraw(KernelOptions(name)).hints["kernel.bandwidth"].automatic
        slowest[name] = max(best_times(*(partial(move, name, chosen * factor) for factor in (0.3, 1.1, 3))))
    detail = f"gamma {slowest['gamma_modified'] * 1e3:.0f} ms; slowest {max(slowest, key=slowest.get)}"
    yield Measure("One move of the slider, 75,000 claims", 1e3 * max(slowest.values()), None, 100, "ms", detail)


def as_a_law(amounts):
    law, closed_form = kernel_section(amounts, estimator="champernowne_beta").claim_law().law, Gamma(2.0, 1000.0)
    grid, rng = np.linspace(0, law.quantile(0.9999), 1 << 20), np.random.default_rng(1)
    for what, job in (
        ("Limited mean on 2²⁰ nodes", lambda law: law.limited_mean(grid)),
        ("Sampling 2²⁰ claims", lambda law: law.sample(rng, len(grid))),
    ):
        own, other = best_times(lambda job=job: job(law), lambda job=job: job(closed_form))
        detail = f"{own * 1e3:.0f} ms against {other * 1e3:.0f} ms"
        yield Measure(f"{what}: time over a gamma law's", own / other, detail=detail)


def measure():
    amounts = np.random.default_rng(0).lognormal(7, 1.2, 1_000_000)
    yield from against_direct_sum(amounts)
    yield from slider_step(amounts[:75_000])
    yield from as_a_law(amounts[:75_000])
