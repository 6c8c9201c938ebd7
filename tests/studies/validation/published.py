"""The figures of the five papers, from the parameters that they print."""

import math

import numpy as np
from scipy import optimize, special, stats

from models import claim_size_law

from .closed_forms import UNIT_EXPONENTIAL, gamma_series
from .rows import Row, Table, figures, figures_on

COVERS = {  # Doucet's tables 1.1 and 3.2: the number of claims, their mean, and the bandwidth
    "all risks": (7098, 4778, "181.66"),
    "theft": (15_067, 1147, "32.25"),
    "collision": (27_504, 4763, "105.33"),
    "liability": (41_407, 3496, "65.65"),
    "personal injury": (10_674, 22_750, "734.64"),
    "bodily injury": (3194, 45_938, "2,403.58"),
}


def doucet_quantiles():
    def champernowne(alpha):
        return claim_size_law("champernowne", alpha=alpha, median=7814.32, c=0)

    printed = {
        "2.2, Pareto": (claim_size_law("pareto", shape=0.3579, scale=500.8), "311,691 2,161,829 193,993,067"),
        "2.8, Weibull": (claim_size_law("weibull", shape=0.5805, scale=13_114.59), "55,172 86,815 182,090"),
        "2.10, Champernowne 1": (champernowne(1.1174), "55,831.06 108,966.30 477,369.10"),
        "2.10, Champernowne 2": (champernowne(1.214), "47,744.45 88,354.82 344,145.6"),
    }
    rows = [
        Row(f"Table {name}, {level:.0%}", quantile, float(law.quantile(level)), 1e-4)
        for name, (law, quantiles) in printed.items()
        for level, quantile in zip((0.9, 0.95, 0.99), quantiles.split(), strict=True)
    ]
    return Table(
        "Doucet: quantiles of fitted laws", "The laws are those of his tables 2.1, 2.7 and 2.9.", "Printed", rows
    )


def doucet_bandwidths():
    rows = []
    for cover, (count, mean, printed) in COVERS.items():
        claims = np.round(np.linspace(0.5, 1.5, count) * mean, 2)
        found = figures_on(claims, "kernel", estimator="gamma_modified", bandwidth="reference")
        rows.append(Row(f"Table 3.2, {cover}", printed, found["bandwidth"], 1e-3))
    about = (
        "The reference rule needs only the number of claims and their mean, which his table 1.1 gives to the "
        "dollar. His plug-in column needs the claims themselves, which are not public."
    )
    return Table("Doucet: bandwidths", about, "Printed", rows)


def doucet_tails():
    fixed = claim_size_law("gpd", xi=0.8082, sigma=46_591, threshold=100_000)
    rows = [
        Row(f"Table 5.6, first approach, {level:.1%}", printed, float(fixed.isf((1 - level) * 10_674 / 356)), 1e-3)
        for level, printed in ((0.975, "115,122"), (0.99, "194,957"), (0.999, "1,023,583"))
    ]
    spacings = claim_size_law("gpd", xi=0.6964, sigma=29_966, threshold=65_126.48)
    share = 0.01 / float(spacings.sf(193_694))
    rows += [
        Row(f"Table 5.6, second approach, {level:.1%}", printed, float(spacings.isf((1 - level) / share)), 1e-3)
        for level, printed in ((0.975, "112,795"), (0.999, "874,901"))
    ]
    early = claim_size_law("gpd", xi=0.8554, sigma=39_552, threshold=94_378)
    rows += [
        Row(f"Table 6.3, mean excess at {at:,}", printed, float(early.stop_loss(at) / early.sf(at)), 1e-3)
        for at, printed in ((100_000, "306,785"), (250_000, "1,194,129"), (500_000, "2,673,036"))
    ]
    about = (
        "The tails are those of his tables 5.3, 5.4 and 6.2. He does not print their weights, so both are inferred: "
        "356 exceedances among 10,674 claims for the first approach, and the weight that gives his 99% quantile "
        "for the second."
    )
    return Table("Doucet: tails", about, "Printed", rows)


def therond():
    policies = np.array([[0.4, 0.3, 0.3], [0.6, 0.1, 0.3], [0.4, 0.4, 0.2]])
    classes = [
        {
            "q": 1 - none,
            "severity": {"family": "discrete", "values": [1, 2], "probabilities": [one / (1 - none), two / (1 - none)]},
        }
        for none, one, two in policies.tolist()
    ]
    found = figures("individual", policies=classes, rule="mean", retentions=[1, 3, 5])
    exact = np.convolve(np.convolve(policies[0], policies[1]), policies[2])
    # In the collective model, claims of 1 and claims of 2 are two independent Poisson counts.
    n = np.arange(60)
    chances = np.outer(*(stats.poisson.pmf(n, rate) for rate in policies.sum(axis=0)[1:]))
    rows = []
    for at, retention in enumerate((1, 3, 5)):
        individual = exact @ np.maximum(np.arange(7) - retention, 0)
        collective = np.sum(chances * np.maximum(n[:, None] + 2 * n - retention, 0))
        rows.append(Row(f"1: individual, retention {retention}", individual, found["exact"]["stop_loss"][at], 1e-6))
        rows.append(
            Row(f"1: collective, retention {retention}", collective, found["approximation"]["stop_loss"][at], 1e-6)
        )
    rows.append(Row("1: bound on the gap between the cdfs", (0.36 + 0.16 + 0.36) / 2, found["cdf_gap_bound"], 1e-6))
    frequency = {"family": "poisson", "mean": 5}
    grid = figures("collective", frequency=frequency, severity=UNIT_EXPONENTIAL, method="panjer", stop_loss_error=0.1)
    step = optimize.brentq(lambda step: step * -math.expm1(-step) / 4 - 0.1, 0.1, 2)
    rows.append(Row("2: step, in mean claims", step, grid["grid"]["step"], 1e-3))
    about = (
        "The notes give no answers, so these are worked by enumeration. Exercise 1 asks for stop-loss premiums on "
        "three policies. Exercise 2 asks for the step Δ that keeps their error within 10% of the pure premium, for "
        "exponential claims: Δ(1 − exp(−Δ)) = 0.4."
    )
    return Table("Thérond: the two exercises", about, "Worked", rows)


def seal(rate, shape, scale, capital=50, premium=100):
    """Ruin within a year and the deficit at its end, by Seal's formula on the series for gamma claims."""

    def term(time):
        n, left = np.arange(1, 200), 1 - time
        density = stats.poisson.pmf(n, rate * time) @ stats.gamma.pdf(capital + premium * time, n * shape, scale=scale)
        excess = gamma_series(stats.poisson(rate * left), shape, scale)[1](premium * left)
        return premium * density * (1 - (rate * left * shape * scale - excess) / (premium * left))

    times, weights = special.roots_sh_legendre(60)
    deficit = gamma_series(stats.poisson(rate), shape, scale)[0](capital + premium)
    return deficit + weights @ [term(time) for time in times], deficit


def slides():
    rows = []
    for name, rate, shape, scale, printed, tolerance in (
        ("First", 6, 8, 2.5, "0.264787", 0.01),
        ("Rare", 7, 4, 1 / 1.5, "1.45e-22", 0.2),
    ):
        severity = {"family": "gamma", "shape": shape, "scale": scale}
        found = figures("ruin", rate=rate, severity=severity, premium=100, capital=50, horizon=1)
        ruin, deficit = seal(rate, shape, scale)
        rows.append(Row(f"{name} example: deficit, as printed", printed, found["terminal"]["probability"], tolerance))
        rows.append(Row(f"{name} example: deficit, by series", deficit, found["terminal"]["probability"], 1e-4))
        rows.append(Row(f"{name} example: ruin, by Seal's formula", ruin, found["probability"], 1e-3))
    about = (
        "Capital 50, premium 100, one year. The first example has 6 claims a year, gamma of shape 8 and scale 2.5; "
        "the rare one has 7, of shape 4 and rate 1.5. The printed figures are simulated, hence their wide tolerance."
    )
    return Table("Zirihi, El Kasmi and Kourouma: two examples", about, "Reference", rows)


def touazi():
    kernels = {
        "gamma_modified": ("Modified gamma", "0.0601"),
        "gamma_refined_1": ("Refined gamma I", "0.0413"),
        "rig": ("Reciprocal inverse Gaussian", "0.0440"),
    }
    severity = {"family": "coxian2", "rate1": 2, "rate2": 8, "p": 0.005}
    study = {"size": 200, "replications": 100, "estimators": list(kernels), "bandwidth": "reference", "seed": 1}
    found = figures("stability", rate=0.1, premium=5, severity=severity, kernel_study=study)
    rows = [
        Row("True law: mean", "0.5004", found["mean"], 1e-3),
        Row("True law: largest ε", "1.9786", found["epsilon_max"], 1e-3),
        Row("True law: distance", "0.0015", found["distance"], 0.1),
        Row("True law: bound Γ", "0.0018", found["bound"], 0.05),
    ]
    for name, (title, printed) in kernels.items():
        bounds = found["kernel_study"][name]
        rows.append(Row(f"{title}: Γ of the averaged density", printed, bounds["averaged"]["bound"], None))
        rows.append(Row(f"{title}: median Γ of one sample", printed, bounds["single"]["median"], None))
    about = (
        "Coxian claims of rates 2 and 8 with p = 0.005, at the rate 0.1 and a premium of 5. The paper does not give "
        "its ε; Lundberg takes the best. **The kernel figures are not reproduced.** They rest on 100 random samples "
        "of 200 claims, and the paper gives neither its bandwidths nor how it combines the samples. Lundberg's are "
        "with the reference bandwidth."
    )
    return Table("Touazi et al.: table 3.1", about, "Printed", rows)


def cossette():
    # exp(−r)/(1 − 0.8r) = 1 has its positive root on the main branch of Lambert's function.
    w = 1.25 + special.lambertw(-1.25 * math.exp(-1.25)).real
    noise, counts = {"scale": 0.8, "premium": 1}, {"rate": 1, "scale": 1, "premium": 2, "a": 0.25}
    models = {
        "Independent years: w": ({"family": "iid", **noise}, w),
        "AR(1), a = 0.4: w(1 − a)": ({"family": "ar1", "a": 0.4, **noise}, w * 0.6),
        "MA(1), a = 0.5: w/(1 + a)": ({"family": "ma1", "a": 0.5, **noise}, w / 1.5),
        "ARMA(1, 1) with both": ({"family": "arma", "ar": [0.4], "ma": [0.5], **noise}, w * 0.6 / 1.5),
        "Poisson AR(1): 1 − a − 1/2": ({"family": "poisson_ar1", **counts}, 0.25),
        "Poisson MA(1): (3 − √3)/4": ({"family": "poisson_ma1", **counts}, (3 - math.sqrt(3)) / 4),
    }
    rows = [
        Row(label, exact, figures("dependence", model=model, length=1000)["exact"], 1e-6)
        for label, (model, exact) in models.items()
    ]
    simulated = figures("dependence", model={"family": "ar1", "a": 0.4, **noise}, length=500_000, block=12, seed=1)
    rows.append(Row("AR(1), estimated on 500,000 years in blocks of 12", w * 0.6, simulated["block_estimate"], 0.2))
    about = (
        "The paper names these models and prints no figure, so the references are closed forms. The linear models "
        "have exponential noise of mean 0.8 less a premium of 1. The count models have one new claim a year, of "
        "mean 1, a premium of 2 and a = 0.25. Blocks of finite length bias the estimate upwards."
    )
    return Table("Cossette et al.: adjustment coefficients", about, "Formula", rows)


def tables():
    return [doucet_quantiles(), doucet_bandwidths(), doucet_tails(), therond(), slides(), touazi(), cossette()]
