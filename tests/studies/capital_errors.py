"""Are the stated errors of capital the true ones? python -m tests.studies.capital_errors [SEEDS]

Each study is run under many seeds. The references are independent of the product: quadrature for two lognormal lines,
and the law of a Poisson sum of exponential claims for the plan and the stress test.
"""

import math
import sys

import numpy as np
from scipy import optimize, signal, stats

from models.study.running import results_to_json, run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT

LEVEL, TAU = 0.995, 1 / 3
LINES = ((4.6, 0.2), (3.8, 0.55))
RATE, PREMIUM, HELD, YEARS = 10, 12, 15, 5


def two_lines():
    """The VaR and the second line's share of the TVaR under the Gaussian copula, given the first line's score."""
    (mu, sigma), (nu, omega) = LINES
    rho, z = math.sin(math.pi * TAU / 2), np.linspace(-9, 9, 20_001)
    weights, first = stats.norm.pdf(z) * (z[1] - z[0]), np.exp(mu + sigma * z)
    centre, spread = nu + omega * rho * z, omega * math.sqrt(1 - rho**2)

    def margin(total):
        return (centre - np.log(np.maximum(total - first, 1e-300))) / spread

    var = optimize.brentq(lambda total: weights @ stats.norm.cdf(margin(total)) - (1 - LEVEL), 1, 1e4)
    share = weights @ (np.exp(centre + spread**2 / 2) * stats.norm.cdf(margin(var) + spread)) / (1 - LEVEL)
    return var - sum(math.exp(m + s**2 / 2) for m, s in LINES), share


def yearly_cdf(amounts, rate):
    counts = np.arange(1, 80)[:, None]
    return math.exp(-rate) + stats.poisson.pmf(counts[:, 0], rate) @ stats.gamma.cdf(np.atleast_1d(amounts), counts)


def ruin_by_year(step=0.002):
    """Convolves the yearly losses, dropping at each year's end the paths that are ruined."""
    masses = np.diff(yearly_cdf((np.arange(round(80 / step)) + 0.5) * step, RATE), prepend=0.0)
    alive, ruin = np.ones(1), []
    for year in range(1, YEARS + 1):
        alive = signal.fftconvolve(alive, masses)[: round((HELD + year * PREMIUM) / step)]
        ruin.append(1 - alive.sum())
    return ruin


def figures(seed):
    """Each figure with its stated standard error."""

    def capital(**sections):
        study = study_from_json(sections, PROJECT)
        return results_to_json(study, run_sections(study))["capital"]

    laws = [{"family": "lognormal", "mu": mu, "sigma": sigma} for mu, sigma in LINES]
    lines = [{"frequency": {"family": "fixed", "count": 1}, "severity": law} for law in laws]
    joined = capital(capital={"lines": lines, "copula": {"tau": TAU}, "years": 1, "seed": seed})
    book = {"frequency": {"family": "poisson", "mean": RATE}, "severity": {"family": "exponential", "scale": 1}}
    plan = {"premium": PREMIUM, "held": HELD, "years": YEARS, "seed": seed}
    planned = capital(forecast={**book, "seed": seed}, capital=plan)
    line, stress = joined["lines"][1], planned["stresses"][2]
    return [
        (joined["required"], joined["std_error"]["required"]),
        (line["tvar_share"], line["std_error"]["tvar_share"]),
        *((planned["ruin"][at], planned["plan"]["std_error"]["ruin"][at]) for at in (2, 4)),
        (stress["required"], stress["std_error"]["required"]),
    ]


def main(seeds=30):
    stressed = optimize.brentq(lambda amount: yearly_cdf(amount, 1.2 * RATE)[0] - LEVEL, 0, 80) - PREMIUM
    exact = [*two_lines(), *ruin_by_year()[2::2], stressed]
    names = (
        "Two lines, capital",
        "Two lines, Euler share",
        "Ruin, 3 years",
        "Ruin, 5 years",
        "20% more claims, capital",
    )
    values, errors = np.array([figures(seed) for seed in range(1, seeds + 1)]).T / np.array(exact)[:, None]
    print(
        "| Figure | Exact | Mean error | Standard deviation | Stated standard error | Worst error |\n"
        + "|---" * 6
        + "|"
    )
    for name, reference, found, stated in zip(names, exact, values - 1, errors, strict=True):
        cells = (found.mean(), found.std(ddof=1), math.sqrt(np.mean(stated**2)), np.abs(found).max())
        print(f"| {name} | {reference:.4g} | " + " | ".join(f"{cell:.2%}" for cell in cells) + " |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
