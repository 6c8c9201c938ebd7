"""Slow, independent formulas for ruin."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
from scipy import integrate, special, stats


def gamma_deficit(rate, shape, scale, amount, time):
    """P(S_t > amount) for gamma claims, as a series over the number of claims."""
    counts = _likely_counts(rate * time, amount / (shape * scale))
    return float(stats.poisson.pmf(counts, rate * time) @ special.gammaincc(counts * shape, amount / scale))


def gamma_ruin(rate, shape, scale, premium, capital, horizon):
    """Seal's formula for gamma claims, with series for every term."""

    def survival_from_zero(time):
        counts, earned = _likely_counts(rate * time, 0), premium * time
        shapes = counts * shape
        kept = special.gammainc(shapes, earned / scale) - shapes * scale / earned * special.gammainc(
            shapes + 1, earned / scale
        )
        return math.exp(-rate * time) + stats.poisson.pmf(counts, rate * time) @ kept

    def recovery(time):
        amount = capital + premium * time
        counts = _likely_counts(rate * time, amount / (shape * scale))
        density = stats.poisson.pmf(counts, rate * time) @ stats.gamma.pdf(amount, counts * shape, scale=scale)
        return premium * density * survival_from_zero(horizon - time)

    ends = np.geomspace(min(0.1, 0.1 / (rate * horizon)), 0.5, 8)
    cuts = horizon * np.unique(np.concatenate([[0, 1], ends, 1 - ends, np.linspace(0, 1, 9)]))
    recovered = sum(integrate.fixed_quad(np.vectorize(recovery), low, high, n=10)[0] for low, high in pairwise(cuts))
    return gamma_deficit(rate, shape, scale, capital + premium * horizon, horizon) + recovered


def _likely_counts(mean, needed):
    spread = 7 * math.sqrt(mean) + 30
    top = max(mean, min(needed, mean + 3 * spread))
    return np.arange(max(1, math.floor(mean - spread)), math.ceil(top + spread))


def unit_claims_ruin(rate, premium, capital, horizon):
    """Claims of 1: the chain of the number of claims, cut at each instant when the surplus could pay one more."""
    allowed, now, ruined = math.floor(capital), 0.0, 0.0
    alive = np.ones(1)
    while now < horizon:
        until = min((allowed + 1 - capital) / premium, horizon)
        mean = rate * (until - now)
        ruined += alive @ stats.poisson.sf(allowed - np.arange(len(alive)), mean)
        alive = np.convolve(alive, stats.poisson.pmf(np.arange(allowed + 1), mean))[: allowed + 1]
        allowed, now = allowed + 1, until
    return float(ruined)


def unit_claims_ultimate_ruin(share, capital):
    """Erlang's formula for the M/D/1 queue; its alternating terms are summed as fractions."""
    share, capital = Fraction(share), Fraction(capital)

    def exponential(x):
        return sum(x**k / math.factorial(k) for k in range(130))

    terms = (
        (share * (k - capital)) ** k / math.factorial(k) * exponential(share * (capital - k))
        for k in range(math.floor(capital) + 1)
    )
    return float(1 - (1 - share) * sum(terms))


def mixed_exponential_ruin(weights, rates, loading, capital):
    """Two exponential components: the ladder heights are of phase type, so ψ is a matrix exponential."""
    weights, rates = np.asarray(weights), np.asarray(rates)
    start = weights / rates / (weights / rates).sum() / (1 + loading)
    values, vectors = np.linalg.eig(np.outer(rates, start) - np.diag(rates))
    return float((start @ vectors * np.exp(values * capital) @ np.linalg.solve(vectors, np.ones(len(rates)))).real)
