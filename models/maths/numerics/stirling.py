"""Logarithms of gamma and beta functions that stay precise for very large shapes."""

import math

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def log_gamma_rest(a: float) -> float:
    """ln Γ(a) − a ln a + a."""
    if a < 50:
        return math.lgamma(a) - a * math.log(a) + a
    inverse_square = 1 / (a * a)
    series = (1 / 12 - inverse_square * (1 / 360 - inverse_square / 1260)) / a
    return _LOG_ROOT_TWO_PI - 0.5 * math.log(a) + series


def log_beta(a: float, b: float) -> float:
    """ln B(a, b), without the cancellation of three large log gamma functions."""
    rests = log_gamma_rest(a) + log_gamma_rest(b) - log_gamma_rest(a + b)
    return rests - a * math.log1p(b / a) - b * math.log1p(a / b)
