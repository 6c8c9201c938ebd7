"""The largest possible claim, where the analyst gives none."""

import math

import numpy as np

from ...core.arrays import weighted_sums
from ...core.claims import Claims
from .book import Book

RETURN_PERIOD = 1000


def policy_limit(claims: Claims) -> float | None:
    """The largest amount, if it is flagged as capped: no claim has been paid above it."""
    if claims.censored is None or not claims.censored.any():
        return None
    limit = float(claims.amounts[claims.censored].max())
    return limit if limit >= claims.amounts.max() else None


def assumed_limit(book: Book, largest_seen: float) -> float:
    """The amount that one claim exceeds once in `RETURN_PERIOD` years, rounded up to two digits.

    A predictive generalised Pareto law has no mean, as its shape may exceed 1. This limit gives it one and hardly
    moves the 99.5% VaR. It is never below the largest claim seen.
    """
    factors, weights = book.size_factor.discretised()
    survival = min(1 / (RETURN_PERIOD * max(book.expected_claims, 1e-300)), 0.01)
    low, high = (min(float(law.isf(survival)), 1e200) for law in (book.laws[0], book.laws[-1]))
    amounts = np.geomspace(max(min(low, high), 1e-3 * largest_seen) / 4, max(low, high, largest_seen) * 4, 160)
    beyond = book.mixture.each_sf(amounts).mean(axis=0)
    logs, log_beyond = np.log(amounts), np.log(np.maximum(beyond, 1e-300))
    mixed = weighted_sums(np.exp(np.interp(logs[:, None] - np.log(factors), logs, log_beyond)), weights)
    limit = max(math.exp(np.interp(-math.log(survival), -np.log(mixed), logs)), largest_seen)
    digit = 10.0 ** (math.floor(math.log10(limit)) - 1)
    return float(f"{math.ceil(limit / digit) * digit:.2g}")
