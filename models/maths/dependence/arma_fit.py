"""The adjustment coefficient from the residuals of an ARMA fitted by conditional least squares.

It is w(1 − Σα)/(1 + Σβ), where w is the empirical coefficient of the residuals.

Gerber (1982), Ruin theory in the linear model, Insurance: Mathematics and Economics 1.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from .estimators import CoefficientEstimate, empirical_root, error_of_mean, root_influence
from .filters import inverse_filter, persistence, shock_total

_ORDERS_TRIED = (0, 1, 2)
_VALUES_A_WEIGHT = 10
_VALUES_FOR_ORDERS = 20_000
_EDGE = 0.999


@dataclass(frozen=True)
class ArmaFit:
    """The autoregressive weights α and the moving-average weights β fitted to a series of results."""

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    variance: float  # of the residuals, as a share of the variance of the series

    @property
    def persistence(self) -> float:
        """The factor by which a shock fades each step, in the model or in its inverse, whichever is slower.

        It is below 1 if the model is both stationary and invertible.
        """
        return max(persistence(self.ar), persistence([-weight for weight in self.ma]))

    @property
    def on_edge(self) -> bool:
        """Whether the fit is all but non-stationary or non-invertible."""
        return self.persistence > 0.99


def fit_arma(series: Floats, ar_order: int | None, ma_order: int | None, progress: Progress) -> ArmaFit | None:
    """The ARMA of a series, by conditional least squares.

    An order left out is chosen by BIC. None if the series is constant or too short for the orders.
    """
    choices = [_ORDERS_TRIED if order is None else (order,) for order in (ar_order, ma_order)]
    orders = [(p, q) for p, q in product(*choices) if _VALUES_A_WEIGHT * (p + q) <= len(series)]
    if not orders or series.min() == series.max():
        return None
    standard = _standardised(series)
    head = standard[:_VALUES_FOR_ORDERS]
    fits = [_least_squares(head, ArmaFit((0.0,) * p, (0.0,) * q, math.inf), progress) for p, q in orders]

    def bic(fit: ArmaFit) -> float:
        return len(head) * math.log(max(fit.variance, 1e-300)) + len(fit.ar + fit.ma) * math.log(len(head))

    return _least_squares(standard, min(fits, key=bic), progress)


def residual_estimate(series: Floats, fit: ArmaFit) -> CoefficientEstimate | None:
    """The series' adjustment coefficient: that of the ARMA residuals times (1 − Σα)/(1 + Σβ).

    Its error includes that of the fitted weights. None where the residuals have no coefficient.
    """
    unit = float(np.abs(series).max())
    mean = float(series.mean()) / unit
    centred = series / unit - mean
    factor = 1 / shock_total(fit.ar, fit.ma)
    residuals = inverse_filter(centred, fit.ar, fit.ma)
    noise = residuals - residuals.mean() + factor * mean
    found = empirical_root(noise)
    if found is None:
        return None
    influence, slope = root_influence(noise, found.value)
    influence *= factor
    if fit.ar or fit.ma:
        slopes = _regressors(centred, residuals, fit)
        gradient = -np.array([1.0] * len(fit.ar) + [factor] * len(fit.ma)) / (1 + sum(fit.ma))
        direction = np.linalg.lstsq(slopes @ slopes.T / len(series), gradient, rcond=1e-10)[0]
        influence += found.value * (1 - factor * mean / slope) * (direction @ slopes) * residuals
    return replace(found, value=factor * found.value / unit, std_error=error_of_mean(influence) / unit)


def _standardised(series: Floats) -> Floats:
    scaled = series / np.abs(series).max()
    return (scaled - scaled.mean()) / scaled.std()


def _regressors(centred: Floats, residuals: Floats, fit: ArmaFit) -> Floats:
    """Minus the derivative of the residuals in each weight, one row a weight."""
    rows = []
    for source, order in ((centred, len(fit.ar)), (residuals, len(fit.ma))):
        if order:
            filtered = inverse_filter(source, (), fit.ma)
            rows += [np.pad(filtered[:-lag], (lag, 0)) for lag in range(1, order + 1)]
    return np.array(rows)


def _least_squares(centred: Floats, fit: ArmaFit, progress: Progress) -> ArmaFit:
    """Gauss-Newton from `fit`, halving each step until it stays stationary and lowers the variance."""
    residuals = inverse_filter(centred, fit.ar, fit.ma)
    fit = replace(fit, variance=float(np.mean(residuals**2)))
    for _ in range(40 if fit.ar or fit.ma else 0):
        slopes = _regressors(centred, residuals, fit)
        step = np.linalg.lstsq(slopes @ slopes.T, slopes @ residuals, rcond=1e-10)[0]
        # A step that would gain far less than one unit of log-likelihood is not worth taking.
        if step @ (slopes @ residuals) <= 1e-3 * fit.variance:
            break
        for halvings in range(12):
            progress.check()
            weights = (np.array(fit.ar + fit.ma) + step / 2**halvings).tolist()
            trial = ArmaFit(tuple(weights[: len(fit.ar)]), tuple(weights[len(fit.ar) :]), math.inf)
            if trial.persistence < _EDGE:
                residuals = inverse_filter(centred, trial.ar, trial.ma)
                if (variance := float(np.mean(residuals**2))) < fit.variance:
                    fit = replace(trial, variance=variance)
                    break
        else:
            break
    return fit
