"""How often the 90% bootstrap intervals hold the truth.

    python -m tests.studies.coverage [--scale X] [--replicates B] [ROW ...]

Each sample is ten years of a Poisson process of 200 claims a year. It goes through the product's own sections: with
the automatic threshold, or with the family that the claims truly come from.
"""

import argparse
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np

from models.core.cache import Cache
from models.core.claims import Claims
from models.core.progress import SILENT
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.law import Law
from models.maths.uncertainty.intervals import percentile
from models.sections.contract import Inputs
from models.sections.law_spec import LawSpec
from models.sections.uncertainty.bootstrap import bootstrap
from models.sections.uncertainty.chain import Chain
from models.sections.uncertainty.options import UncertaintyOptions
from models.sections.uncertainty.resampling import Resampler
from models.study.registry import section
from models.study.study_file import study_from_json
from tests.support import PROJECT

RATE, YEARS, LEVEL = 200.0, 10.0, 0.9
MODELS = {"tail": "Automatic threshold", "severity": "True family"}
FIGURES = {
    "var.0": "VaR 99.5%",
    "tvar.0": "TVaR 99.5%",
    "mean": "Mean",
    "ruin_probability": "Ultimate ruin",
    "required_capital": "Required capital",
}


@dataclass(frozen=True)
class Design:
    name: str
    law: Law
    source: str
    samples: int
    with_ruin: bool = False


DESIGNS = (
    Design("Lomax, α = 2.5", Lomax(2.5, 1.0), "tail", 400),
    Design("Lomax, α = 2.5", Lomax(2.5, 1.0), "severity", 400),
    Design("Lognormal, σ = 1", Lognormal(0.0, 1.0), "tail", 100),
    Design("Gamma, shape 2", Gamma(2.0, 1.0), "tail", 100),
    Design("Gamma, shape 2", Gamma(2.0, 1.0), "severity", 100, with_ruin=True),
)


def chain_of(design, claims, severity):
    """With a typed `severity`, the rate is the true one too."""
    law, results = design.law, {}
    sections = {"data": {"file": "unread.csv"}}
    if severity.source:
        sections[severity.source] = {"families": [law.family]} if severity.source == "severity" else {}
    sections["collective"] = {"severity": severity.to_json(), "levels": [0.995]}
    if design.with_ruin:
        sections["ruin"] = {"severity": severity.to_json(), "premium": 1.2 * RATE * law.mean, "capital": 20 * law.mean}
    options = study_from_json(sections, PROJECT).sections
    inputs = Inputs(options, results, claims_if_any=claims, cache=Cache())
    for name in list(sections)[1:]:
        results[name] = section(name).run(inputs, options[name], SILENT)
    return Chain(inputs, SILENT)


def misses(design, replicates, stream=0):
    """For each figure, how often the truth is below or above its interval, and the plain percentile interval."""
    truth = chain_of(design, Claims(np.ones(round(RATE * YEARS)), years=YEARS), LawSpec(typed=design.law)).exact
    counts, failed = defaultdict(Counter), 0
    for seed in range(design.samples):
        rng = np.random.default_rng([2000 + stream, seed])
        claims = Claims(design.law.sample(rng, rng.poisson(RATE * YEARS)), years=YEARS)
        resampler = Resampler(chain_of(design, claims, LawSpec(design.source)))
        found = bootstrap(resampler, UncertaintyOptions(replicates, LEVEL, seed), SILENT)
        failed += found.failed
        for key in filter(truth.has, FIGURES):
            ascending = np.sort(found.rows.values(key))
            plain = [percentile(ascending, share) for share in ((1 - LEVEL) / 2, (1 + LEVEL) / 2)]
            for kind, (lower, upper) in (("", found.interval.at(key)), ("plain ", plain)):
                counts[key][kind + "below"] += bool(truth.at(key) < lower)
                counts[key][kind + "above"] += bool(truth.at(key) > upper)
    return counts, failed


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rows", type=int, nargs="*", default=range(len(DESIGNS)), help="designs, counted from 0")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the numbers of samples")
    parser.add_argument("--replicates", type=int, default=UncertaintyOptions().replicates)
    asked = parser.parse_args()
    print("| Claims | Model | Samples | Figure | Coverage | Truth below | Truth above | Uncorrected | Failed |")
    print("|---" * 9 + "|")
    for row in asked.rows:
        design = replace(DESIGNS[row], samples=round(DESIGNS[row].samples * asked.scale))
        counts, failed = misses(design, asked.replicates, row)
        for key, missed in counts.items():
            share = {side: count / design.samples for side, count in missed.items()}
            cells = [design.name, MODELS[design.source], design.samples, FIGURES[key]]
            cells += [f"{value:.1%}" for value in (1 - share["below"] - share["above"], share["below"], share["above"])]
            cells += [f"{share['plain below']:.1%} and {share['plain above']:.1%}", failed]
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
