"""Compare rules for the threshold on laws with known tails: python -m tests.studies.threshold_rules

Prints the tables of docs/extreme-values.md. Every rule is followed by the same fit, by maximum likelihood with the
empirical body, and is judged by the root mean square of ln(estimate / truth).
"""

import argparse
import math
from collections import defaultdict

import numpy as np

from build_spec.make_example import PORTFOLIO
from models.core.claims import Claims
from models.core.progress import SILENT
from models.maths.extremes.bodies import empirical_body
from models.maths.extremes.gerstengarbe import crossing
from models.maths.extremes.gpd_likelihood import excesses_over
from models.maths.extremes.ordered import ordered
from models.maths.extremes.spacings import search
from models.maths.extremes.threshold_rules import automatic_tail, lowest_accepted_tail
from models.maths.fitting.errors import EstimationError
from models.maths.laws.families.burr import Burr
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.loglogistic import Loglogistic
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.families.weibull import Weibull
from models.maths.laws.mixture import Mixture
from models.maths.laws.spliced import Spliced

SEED = 2024
SIZES = (300, 2000, 20_000)
TARGETS = ("99.5% quantile", "99.9% quantile", "Far quantile", "Layer premium")
WORST_RATIO = 10  # an estimate further off than this, or a refusal, counts as this


def spliced(body, level, xi, sigma):
    return Spliced(body, Gpd(xi, sigma, float(body.quantile(level))))


def cover(mean, deviation):
    variance = math.log1p((deviation / mean) ** 2)
    return Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))


LAWS = {
    "Spliced 95%": spliced(Weibull(0.8, 1000), 0.95, 0.5, 2500),
    "Spliced 98%": spliced(Lognormal(7, 0.8), 0.98, 0.6, 5000),
    "Burr": Burr(3, 0.8, 3000),
    "Lognormal": Lognormal(7, 1.5),
    "Lomax": Lomax(2.5, 1500),
    "Ties": Loglogistic(1.8, 1000),
    "Covers": Mixture([cover(*row[1:]) for row in PORTFOLIO.values()], [row[0] for row in PORTFOLIO.values()]),
}


def with_ties(amounts, rng):
    """Most middling claims settle at one agreed amount, and all are rounded."""
    agreed = (amounts > 600) & (amounts < 2500) & (rng.random(len(amounts)) < 0.7)
    step = np.where(amounts < 10_000, 250, 1000)
    return np.where(agreed, 1200.0, np.maximum(np.round(amounts / step), 1) * step)


def largest(count):
    return lambda claims: lowest_accepted_tail(ordered(claims), count(len(claims)), math.inf)


AUTO = "**From 5√n, up to a fit (`auto`)**"
SPACINGS = "Spacings, Weibull body"
RULES = {
    AUTO: lambda claims: automatic_tail(ordered(claims)),
    "From the median, up to a close fit": lambda claims: lowest_accepted_tail(ordered(claims), len(claims) / 2, 0.5),
    "From 10%, up to a fit": lambda claims: lowest_accepted_tail(ordered(claims), len(claims) / 10, 0.9),
    "Largest 5√n": largest(lambda n: 5 * math.sqrt(n)),
    "Largest 2.5√n": largest(lambda n: 2.5 * math.sqrt(n)),
    "Largest √n": largest(math.sqrt),
    "Largest 10%": largest(lambda n: n / 10),
    "Largest 5%": largest(lambda n: n / 20),
    "Gerstengarbe": lambda claims: excesses_over(ordered(claims), crossing(claims)),
    SPACINGS: lambda claims: excesses_over(ordered(claims), search(ordered(claims), "weibull", SILENT).tail.threshold),
}


def figures(law, size, layer):
    return np.append(law.quantile([0.995, 0.999, 1 - 0.1 / size]), np.diff(law.limited_mean(layer)))


def log_errors(rule, claims, truth, layer):
    try:
        ratios = figures(Spliced(empirical_body(claims), rule(claims).law), len(claims), layer) / truth
    except EstimationError:
        ratios = np.full(len(truth), WORST_RATIO)
    return np.log(np.clip(ratios, 1 / WORST_RATIO, WORST_RATIO))


def simulate(samples, spacings_samples):
    """By rule, the errors indexed by law, size, sample and target."""
    errors = defaultdict(list)
    for law_number, (name, law) in enumerate(LAWS.items()):
        layer = law.quantile([0.99, 0.9999])
        for size in SIZES:
            truth = figures(law, size, layer)
            rng = np.random.default_rng([SEED, law_number, size])
            for sample in range(samples):
                amounts = law.sample(rng, size)
                claims = Claims(with_ties(amounts, rng) if name == "Ties" else amounts)
                for label, rule in RULES.items():
                    if label != SPACINGS or sample < spacings_samples:
                        errors[label].append(log_errors(rule, claims, truth, layer))
    return {label: np.reshape(found, (len(LAWS), len(SIZES), -1, len(TARGETS))) for label, found in errors.items()}


def rms(errors):
    return np.sqrt(np.mean(errors**2, axis=2))


def own_errors(label, errors):
    """The root mean square and, in brackets, the median, each averaged over the first axis."""
    sizes, shifts = np.sqrt(np.mean(errors**2, axis=1)).mean(axis=0), np.median(errors, axis=1).mean(axis=0)
    return [label, *(f"{size:.2f} ({shift:+.2f})" for size, shift in zip(sizes, shifts, strict=True))]


def print_table(header, rows):
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(row) + " |")
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200, help="for each law and size")
    parser.add_argument("--spacings-samples", type=int, default=15, help="how many of them the slow search takes")
    arguments = parser.parse_args()
    errors = simulate(arguments.samples, arguments.spacings_samples)
    rows = []
    for label, found in errors.items():
        ratios = rms(found) / rms(errors[AUTO][:, :, : found.shape[2]])
        quantiles, premium, worst = ratios[..., :-1].mean(), ratios[..., -1].mean(), ratios.mean(axis=2).max()
        rows.append([label, *(f"{value:.2f}" for value in (*ratios.mean(axis=(1, 2)), quantiles, premium, worst))])
    print_table(["Rule", *LAWS, "Quantiles", "Premium", "Worst"], rows)
    print_table(["Claims", *TARGETS], [own_errors(f"{size:,}", errors[AUTO][:, at]) for at, size in enumerate(SIZES)])
    print_table(["Law", *TARGETS], [own_errors(name, errors[AUTO][at]) for at, name in enumerate(LAWS)])


if __name__ == "__main__":
    main()
