"""Figures whose exact value is known, computed here without any of Lundberg's code."""

import math

import numpy as np
from scipy import integrate, optimize, stats

from .rows import Row, Table, figures, figures_on

UNIT_EXPONENTIAL = {"family": "exponential", "scale": 1}


def gamma_series(counts, shape, scale):
    """The survival function and the stop-loss premium of a total of gamma claims, as sums over their number."""
    n = np.arange(max(counts.ppf(1e-30), 1), counts.mean() + 40 * counts.std() + 60)
    weights = counts.pmf(n)

    def survival(x):
        return weights @ stats.gamma.sf(x, n * shape, scale=scale)

    def stop_loss(x):
        return (weights * n * shape * scale) @ stats.gamma.sf(x, n * shape + 1, scale=scale) - x * survival(x)

    return survival, stop_loss


def claim_sizes():
    claims = stats.lognorm.ppf((np.arange(2000) + 0.5) / 2000, 1.2, scale=1000)
    large = claims[claims > 5000]
    fits = figures_on(claims, "severity", families=["lognormal", "gamma"])["fits"]
    truncated = figures_on(large, "severity", 5000.0, families=["exponential"])["fits"]["exponential"]
    tail = figures_on(claims, "tail", method="fixed", threshold=5000, k=[100])
    xi = stats.genpareto.fit(large / 5000 - 1, floc=0)[0]
    kernel = figures_on(claims, "kernel", estimator="gamma", bandwidth=100, at=[800])
    rows = [
        Row("Lognormal σ", np.log(claims).std(), fits["lognormal"]["params"]["sigma"], 1e-5),
        Row("Gamma shape", stats.gamma.fit(claims, floc=0)[0], fits["gamma"]["params"]["shape"], 1e-5),
        Row("Exponential scale, truncated at 5,000", large.mean() - 5000, truncated["params"]["scale"], 1e-5),
        Row("Tail shape ξ above 5,000", xi, tail["xi"], 1e-3),
        Row("Hill estimate, k = 100", np.log(claims[-100:] / claims[-101]).mean(), tail["hill"][0], 1e-5),
        Row("Gamma kernel at 800, h = 100", stats.gamma.pdf(claims, 9, scale=100).mean(), kernel["raw_pdf"][0], 1e-5),
    ]
    about = (
        "The claims are 2,000 evenly spaced quantiles of a lognormal law of median 1,000 and σ = 1.2. "
        "The gamma and tail shapes are SciPy's fits; the rest are direct formulas."
    )
    return Table("Claim sizes", about, "Reference", rows)


def yearly_loss():
    models = [
        ("Poisson(3)", {"family": "poisson", "mean": 3}, stats.poisson(3), "fft"),
        ("Poisson(50,000)", {"family": "poisson", "mean": 50_000}, stats.poisson(50_000), "fft"),
        ("Poisson(900), Panjer", {"family": "poisson", "mean": 900}, stats.poisson(900), "panjer"),
        ("Binomial(80, 0.25)", {"family": "binomial", "n": 80, "p": 0.25}, stats.binom(80, 0.25), "fft"),
        (
            "Negative binomial(45, size 5)",
            {"family": "negative_binomial", "mean": 45, "size": 5},
            stats.nbinom(5, 0.1),
            "fft",
        ),
    ]
    rows, severity = [], {"family": "gamma", "shape": 1.5, "scale": 2000}
    for name, frequency, counts, method in models:
        survival, stop_loss = gamma_series(counts, 1.5, 2000)
        var = optimize.brentq(lambda x, survival=survival: survival(x) - 0.005, 1, 1e9)
        found = figures("collective", frequency=frequency, severity=severity, method=method, levels=[0.995])
        rows.append(Row(f"{name}: VaR", var, found["var"][0], 1e-4))
        rows.append(Row(f"{name}: TVaR", var + stop_loss(var) / 0.005, found["tvar"][0], 1e-4))
    about = (
        "Gamma claims of shape 1.5 and scale 2,000, at the level 99.5%. A sum of n such claims is gamma again, "
        "so the yearly loss is an exact series over n."
    )
    return Table("Yearly loss", about, "Series", rows)


def exponential_ruin(load, capital, time):
    """Ruin by `time`, for unit claims and a unit premium, claims arriving at the rate `load` (Takács's integral)."""
    root = math.sqrt(load)

    def term(angle):
        size = load * math.exp((2 * time + capital) * root * math.cos(angle) - (1 + load) * time - capital)
        phase = capital * root * math.sin(angle)
        return size * (math.cos(phase) - math.cos(phase + 2 * angle)) / (1 + load - 2 * root * math.cos(angle))

    return load * math.exp((load - 1) * capital) - integrate.quad(term, 0, math.pi, limit=200)[0] / math.pi


def ruin():
    def solved(severity, **options):
        return figures("ruin", rate=0.8, premium=1, severity=severity, **options)

    ultimate = solved(UNIT_EXPONENTIAL, capital=15, target=0.005)
    finite = solved(UNIT_EXPONENTIAL, capital=15, horizon=40)
    erlang = solved({"family": "gamma", "shape": 2, "scale": 0.5}, capital=15)
    # Two phases: ψ is a sum of two exponentials, fixed by ψ(0) = 0.8 and ψ′(0) = 0.8 (ψ(0) − 1).
    slow, fast = sorted(np.roots([1, -3.2, 0.8]))
    weights = np.linalg.solve([[1, 1], [slow, fast]], [0.8, 0.16])
    heavy = solved({"family": "lomax", "shape": 1.5, "scale": 0.5}, capital=0)
    rows = [
        Row("Exponential claims, ultimate ruin", 0.8 * math.exp(-3), ultimate["probability"], 1e-6),
        Row("Exponential claims, capital for 0.5%", 5 * math.log(160), ultimate["required_capital"], 1e-4),
        Row("Exponential claims, 40 years", exponential_ruin(0.8, 15, 40), finite["probability"], 1e-4),
        Row(
            "Gamma claims of shape 2, ultimate ruin",
            weights @ np.exp([-15 * slow, -15 * fast]),
            erlang["probability"],
            1e-4,
        ),
        Row("Their adjustment coefficient", slow, erlang["adjustment_coefficient"], 1e-6),
        Row("Lomax claims of shape 1.5, no capital", 0.8, heavy["probability"], 1e-6),
    ]
    return Table("Ruin", "Claims of mean 1 at the rate 0.8, a premium of 1 and a capital of 15.", "Formula", rows)


def tables():
    return [claim_sizes(), yearly_loss(), ruin()]
