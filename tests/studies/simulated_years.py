"""How often the 99.9% limits of the yearly loss's simulated figures hold: python -m tests.studies.simulated_years

The truth needs no simulation. The joint law of a year's sums inside and outside the layer comes from one
two-dimensional Fourier transform, which shares nothing with the product but the limited mean of a claim.
"""

import argparse
import math
from functools import partial

import numpy as np
from scipy import fft

import models
from models.core.progress import SILENT
from models.maths.aggregate.control_variates import controlled_stop_loss
from models.maths.aggregate.counts import Poisson
from models.maths.aggregate.loss_figures import simulated_figures
from models.maths.aggregate.measures import Request
from models.maths.aggregate.reinsured import ReinsuredBook
from models.maths.aggregate.simulation import STANDARD_ERRORS, paired_difference, simulate
from models.maths.treaties.terms import Layer, StopLoss
from models.maths.treaties.treaty import Treaty

RATE, RETENTION, LIMIT, ANNUAL_LIMIT, LEVEL = 3.0, 2000.0, 4000.0, 6000.0, 0.995
LAYER = {"retention": RETENTION, "limit": LIMIT, "annual_limit": ANNUAL_LIMIT}
TAILS = {
    "Lomax, shape 1.3": {"family": "lomax", "shape": 1.3, "scale": 1000},
    "Lomax, shape 2.5": {"family": "lomax", "shape": 2.5, "scale": 3000},
    "Lognormal, σ = 2": {"family": "lognormal", "mu": 6, "sigma": 2},
    "Gamma, shape 2": {"family": "gamma", "shape": 2, "scale": 1000},
}
QUOTA, COVER = 0.25, {"retention": 10_000.0, "limit": 5000.0}
PROGRAMMES = {
    "Net of a layer": ({"layer": LAYER}, "net"),
    "Ceded to all three": ({"layer": LAYER, "quota_share": QUOTA, "stop_loss": COVER}, "ceded"),
}
AT, PREMIUM_AT = 8300.0, 8000.0  # no loss has an atom at the first, where the joint law could not place it
FIGURES = ("Mean", "VaR", "TVaR", "Probability", "Premium", "VaR reduction")


def joint_law(law, step, rows, columns):
    """P(C = i·step, U = j·step), with each claim rounded so as to keep its mean. What lies beyond is left out."""
    nodes = np.arange(columns + round(LIMIT / step))
    claim = -np.diff(np.diff(law.limited_mean(np.arange(len(nodes) + 1) * step)) / step, prepend=1.0)
    inside = np.clip(nodes - round(RETENTION / step), 0, round(LIMIT / step))
    one = np.zeros((rows, columns))
    one[inside, nodes - inside] = claim
    damping = np.exp(-9 * np.arange(columns) / columns)
    return fft.irfft2(np.exp(RATE * (fft.rfft2(one * damping, (rows, 2 * columns)) - 1)))[:, :columns] / damping


class Truth:
    def __init__(self, severity, step=50.0):
        self.law = models.claim_size_law(**severity)
        self.step, far = step, 3 * float(self.law.isf((1 - LEVEL) / RATE)) + 40_000
        rows, columns = round(12 * LIMIT / step), math.ceil(far / step)
        self.chances = joint_law(self.law, step, rows, columns)
        self.inside, self.outside = np.meshgrid(np.arange(rows) * step, np.arange(columns) * step, indexing="ij")
        # The sum inside the layer is bounded claim by claim, so its own transform loses nothing.
        ceded = np.diff(self.law.limited_mean(RETENTION + np.arange(round(LIMIT / step) + 1) * step)) / step
        chances = fft.irfft(np.exp(RATE * (fft.rfft(-np.diff(ceded, prepend=1.0, append=0.0), rows) - 1)))
        self.layer_mean = float(chances @ np.minimum(np.arange(rows) * step, ANNUAL_LIMIT))

    def figures(self, terms, view):
        gross, gross_mean = self.inside + self.outside, RATE * self.law.mean
        kept = 1 - terms.get("quota_share", 0.0)
        net, net_mean = kept * (gross - np.minimum(self.inside, ANNUAL_LIMIT)), kept * (gross_mean - self.layer_mean)
        if "stop_loss" in terms:
            recovered = np.clip(net - COVER["retention"], 0, COVER["limit"])
            net, net_mean = net - recovered, net_mean - self._limited_mean(recovered, COVER["limit"])
        losses, mean = (net, net_mean) if view == "net" else (gross - net, gross_mean - net_mean)
        var = self._var(losses)
        tvar = var + (mean - self._limited_mean(losses, var)) / (1 - LEVEL)
        probability = 1 - float((self.chances * np.clip((AT - losses) / self.step + 0.5, 0, 1)).sum())
        premium = mean - self._limited_mean(losses, PREMIUM_AT)
        return mean, var, tvar, probability, premium, self._var(gross) - self._var(net)

    def _limited_mean(self, losses, amount):
        return amount - float((self.chances * np.maximum(amount - losses, 0)).sum())

    def _var(self, losses):
        """Interpolated between the amounts that the loss takes."""
        fine = self.step / 4  # every loss is a multiple of it
        chances = np.bincount(np.rint(losses.ravel() / fine).astype(int), self.chances.ravel())
        (taken,) = np.nonzero(chances > 1e-12)
        return float(np.interp(LEVEL, (np.cumsum(chances) - chances / 2)[taken], taken * fine))


def limits(law, terms, view, seed, years):
    """Those of the simulation alone. A study's limits hold them, and it often has an exact mean instead."""
    cover = StopLoss(**terms["stop_loss"]) if "stop_loss" in terms else None
    counts, treaty = Poisson(RATE), Treaty(Layer(**terms["layer"]), terms.get("quota_share", 0.0), cover)
    sums = simulate(counts, law, treaty, years, seed, SILENT, threads=1)
    losses = treaty.settle(*sums)
    controlled = partial(controlled_stop_loss, counts, law, treaty, view, sums, progress=SILENT)
    tail_index = ReinsuredBook(counts, law, treaty).tail_index(view)
    found = simulated_figures(losses[view], Request((LEVEL,), (AT,), (PREMIUM_AT,)), tail_index, controlled)
    reduction, reduction_error = paired_difference(losses["gross"], losses["net"], (LEVEL,))

    def around(value, error):
        return value - STANDARD_ERRORS * error, value + STANDARD_ERRORS * error

    return [
        around(found.moments.mean, found.mean_error),
        (found.bounds.var_lower[0], found.bounds.var_upper[0]),
        (found.bounds.tvar_lower[0], found.bounds.tvar_upper[0]),
        around(found.measures.exceedance[0], found.std_error.exceedance[0]),
        around(found.measures.stop_loss[0], found.std_error.stop_loss[0]),
        around(reduction[0, 0], reduction_error[0, 0]),
    ]


def coverage(truth, terms, view, seeds, years):
    """For each of `FIGURES`, the number of seeds whose limits hold the truth, give or take the truth's own error."""
    true = np.array(truth.figures(terms, view))
    allowed = np.array([1e-4 * true[0], truth.step / 4, 1e-4 * true[2], 1e-5, 1e-4 * true[4], truth.step / 2])
    low, high = np.transpose([limits(truth.law, terms, view, seed, years) for seed in range(1, seeds + 1)], (2, 0, 1))
    return ((low <= true + allowed) & (true - allowed <= high)).sum(axis=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--years", type=int, default=50_000, help="simulated in each run")
    asked = parser.parse_args()
    print(f"| Claims | Loss | {' | '.join(FIGURES)} |\n|{'---|' * (len(FIGURES) + 2)}")
    for name, (terms, view) in PROGRAMMES.items():
        for tail, severity in TAILS.items():
            held = coverage(Truth(severity), terms, view, asked.seeds, asked.years)
            print(f"| {tail} | {name} | {' | '.join(map(str, held))} |", flush=True)


if __name__ == "__main__":
    main()
