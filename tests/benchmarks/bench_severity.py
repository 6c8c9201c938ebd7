"""The seven first laws against `scipy.stats`, and the cost of millions of claims."""

import warnings

import numpy as np
import pandas as pd
from scipy import stats

from models.core.progress import SILENT
from models.sections.severity.options import SeverityOptions
from models.sections.severity.section import SECTION
from tests.benchmarks.timing import Measure, best_times
from tests.support import inputs_with, public_data

SCIPY_LAWS = {
    "exponential": stats.expon,
    "gamma": stats.gamma,
    "weibull": stats.weibull_min,
    "lognormal": stats.lognorm,
    "lomax": stats.lomax,
    "loglogistic": stats.fisk,
    "burr": stats.burr12,
}


def ranked(amounts):
    """The whole section, distances and standard errors included, on claims that it has not seen before."""
    result = SECTION.run(inputs_with(amounts), SeverityOptions(), SILENT)
    result.figures()
    return result


def measure():
    amounts = pd.read_csv(public_data("soa_medical_1991.csv"))["size"].to_numpy()
    theirs = {}

    def with_scipy():
        with warnings.catch_warnings(action="ignore"):
            theirs.update({name: law.fit(amounts, floc=0) for name, law in SCIPY_LAWS.items()})

    ours, baseline = best_times(lambda: ranked(amounts), with_scipy, repeats=2)
    detail = f"{ours * 1e3:.0f} ms with KS and AD, against {baseline:.1f} s"
    yield Measure(f"Seven laws on {len(amounts):,} claims, against scipy.stats", baseline / ours, 5, detail=detail)

    fits = ranked(amounts).fits
    gains = [fits[name].fit.loglik + law.nnlf(theirs[name], amounts) for name, law in SCIPY_LAWS.items()]
    as_high = sum(gain > -1e-6 for gain in gains)
    detail = f"gains from {min(gains):.1e} to {max(gains):,.2f}"
    yield Measure("Laws whose log-likelihood is as high as SciPy's, to 1e-6", as_high, 7, unit="laws", detail=detail)

    many = np.random.default_rng(1).lognormal(7, 1.3, 2_000_000)
    (seconds,) = best_times(lambda: ranked(many), repeats=1)
    yield Measure("Seven laws on 2 million distinct claims, with KS and AD", seconds, unit="s")
