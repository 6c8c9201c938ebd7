"""How often the 95% intervals of the tail and of block maxima hold the truth, and a 5% test rejects a true law.

python -m tests.studies.fit_intervals
"""

import numpy as np

from models.core.progress import SILENT
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.sections.maxima.options import MaximaOptions
from models.sections.severity.options import BootstrapOptions, SeverityOptions
from models.sections.tail.options import TailOptions
from models.study.registry import section
from tests.support import inputs_with

CLAIMS, YEARS, PERIOD, LEVEL = 2000, 10.0, 10.0, 0.999
SEEDS, TESTED_SEEDS, TESTED_CLAIMS = 100, 100, 200
LAWS = {"Gamma, shape 2": Gamma(2.0, 1.0), "Lognormal, σ = 1": Lognormal(0.0, 1.0), "Lomax, α = 2.5": Lomax(2.5, 1.0)}


def figures(name, options, law, seed, count=CLAIMS):
    inputs = inputs_with(law.sample(np.random.default_rng([3000, seed]), count), years=YEARS)
    return section(name).run(inputs, options, SILENT).figures()


def misses(name, options, key, law, truth):
    """An end that the likelihood does not bound cannot miss."""
    found = [figures(name, options, law, seed) for seed in range(SEEDS)]
    lower, upper = (np.array([one[f"{key}_{end}"][0] for one in found], dtype=float) for end in ("lower", "upper"))
    return f"{np.mean(truth < lower):.1%} and {np.mean(truth > upper):.1%}"


def rejections(law):
    """With 19 simulated samples, a p-value of 0.05 has a probability of exactly 5% if the test is sound."""
    found = []
    for seed in range(TESTED_SEEDS):
        options = SeverityOptions((law.family,), BootstrapOptions(19, seed))
        fit = figures("severity", options, law, seed, TESTED_CLAIMS)["fits"][law.family]
        found.append((fit["ks_p_value"], fit["ad_p_value"]))
    return " and ".join(f"{share:.0%}" for share in np.mean(np.array(found) <= 0.05, axis=0))


def main():
    print("| Claims | Tail quantile: below and above | Return level: below and above | Rejected by KS and by AD |")
    print("|---|---|---|---|")
    for name, law in LAWS.items():
        tail = misses("tail", TailOptions(levels=(LEVEL,)), "quantiles", law, law.quantile(LEVEL))
        level = law.quantile((1 - 1 / PERIOD) ** (YEARS / CLAIMS))
        maxima = misses("maxima", MaximaOptions(periods=(PERIOD,)), "return_levels", law, level)
        print(f"| {name} | {tail} | {maxima} | {rejections(law)} |", flush=True)


if __name__ == "__main__":
    main()
