"""How often the 90% interval of the yearly VaR at 99.5% holds the truth.

    python -m tests.studies.coverage [--samples N] [--replicates B]

Each sample is ten years of a Poisson process of 200 claims a year. It goes through the product's own sections: with
the automatic threshold, as Analyse runs it, and with the family that the claims truly come from.
"""

import argparse
import math
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from models.core.claims import Claims
from models.core.progress import SILENT
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lomax import Lomax
from models.sections.collective.frequency import PoissonCounts
from models.sections.collective.options import CollectiveOptions
from models.sections.contract import Inputs
from models.sections.law_spec import LawSpec
from models.sections.severity.options import SeverityOptions
from models.sections.tail.options import TailOptions
from models.sections.uncertainty.bootstrap import bootstrap
from models.sections.uncertainty.chain import Chain
from models.sections.uncertainty.options import UncertaintyOptions
from models.sections.uncertainty.resampling import Resampler
from models.study.registry import section

RATE, YEARS, LEVELS = 200.0, 10.0, (0.995,)
LAWS = {"Gamma, shape 2": Gamma(2.0, 1.0), "Lomax, α = 2.5": Lomax(2.5, 1.0)}
MODELS = {"tail": "Automatic threshold", "severity": "True family"}


@dataclass(frozen=True)
class Coverage:
    samples: int
    truth_below: int
    truth_above: int
    failed: int

    @property
    def share(self):
        return 1 - (self.truth_below + self.truth_above) / self.samples

    @property
    def standard_error(self):
        return math.sqrt(self.share * (1 - self.share) / self.samples)


def true_var(law):
    options = CollectiveOptions(PoissonCounts(RATE), LawSpec(typed=law), LEVELS)
    return section("collective").run(Inputs(), options, SILENT).var[0]


def bootstrap_of(law, source, seed, replicates):
    rng = np.random.default_rng([2000, seed])
    amounts = law.sample(rng, rng.poisson(RATE * YEARS))
    fitting = TailOptions() if source == "tail" else SeverityOptions((law.family,))
    inputs = Inputs({}, {"data": SimpleNamespace(claims=Claims(amounts, years=YEARS))})
    for name, chosen in ((source, fitting), ("collective", CollectiveOptions(severity=LawSpec(source), levels=LEVELS))):
        inputs.results[name] = section(name).run(inputs, chosen, SILENT)
    return bootstrap(Resampler(Chain(inputs, SILENT)), UncertaintyOptions(replicates, 0.9, seed), SILENT)


def coverage(law, source, samples, replicates):
    truth, below, above, failed = true_var(law), 0, 0, 0
    for seed in range(samples):
        found = bootstrap_of(law, source, seed, replicates)
        lower, upper = found.interval.at("var.0")
        below, above, failed = below + (truth < lower), above + (truth > upper), failed + found.failed
    return Coverage(samples, below, above, failed)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--replicates", type=int, default=UncertaintyOptions().replicates)
    asked = parser.parse_args()
    print("| Claims | Model | Coverage | Truth below | Truth above | Failed replicates |\n|---|---|---|---|---|---|")
    for source, model in MODELS.items():
        for name, law in LAWS.items():
            found = coverage(law, source, asked.samples, asked.replicates)
            misses = f"{found.truth_below / found.samples:.1%} | {found.truth_above / found.samples:.1%}"
            covered = f"{found.share:.1%} ± {100 * found.standard_error:.1f}"
            print(f"| {name} | {model} | {covered} | {misses} | {found.failed} |", flush=True)


if __name__ == "__main__":
    main()
