"""Next year's loss and the capital that it requires, gross or net."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...maths.capital.requirement import Measure, Risk, chance, measure_curve, required_capital
from ...maths.forecast.risk_measures import Simulated, quantiles
from ...maths.reinsurance.settlement import Placement
from ..forecast.result import HEADLINE_LEVEL
from .options import CapitalOptions

_CURVE_POINTS = 48


@dataclass(frozen=True, eq=False)
class Losses:
    """All of a position that the premium and the capital held leave unchanged."""

    yearly: Floats
    risk: Risk
    headline_var: float
    chances: Floats  # of a worse year
    curve: Floats  # the risk measure at each

    @classmethod
    def of(cls, yearly: Floats, level: float, measure: Measure, finite_mean: bool) -> "Losses":
        ascending = np.sort(yearly)
        chances = np.geomspace(0.5, min(max((1 - level) / 5, 32 / len(yearly)), 1 - level), _CURVE_POINTS)
        headline, curve = quantiles(ascending, [HEADLINE_LEVEL])[0], measure_curve(ascending, 1 - chances, measure)
        return cls(yearly, Risk.of(yearly, level, finite_mean), float(headline), chances, curve)


@dataclass(frozen=True, eq=False)
class Position:
    losses: Losses
    placement: Placement
    options: CapitalOptions
    income: Simulated  # the premium or, without one, the expected gross loss

    @property
    def risk(self) -> Risk:
        return self.losses.risk

    @property
    def premium_kept(self) -> float:
        return self.income.value - self.placement.upfront

    @property
    def required(self) -> Simulated:
        return required_capital(self.risk.by(self.options.measure), self.income, self.placement)

    @property
    def expected_result(self) -> float | None:
        return None if self.options.premium is None else self.premium_kept - self.risk.mean.value

    @property
    def loss_ratio(self) -> float | None:
        is_defined = self.options.premium is not None and self.premium_kept > 0
        return self.risk.mean.value / self.premium_kept if is_defined else None

    @property
    def loss_chance(self) -> Simulated | None:
        return None if self.options.premium is None else chance(self.losses.yearly > self.premium_kept)

    @property
    def solvency_ratio(self) -> Simulated | None:
        return solvency_ratio(self.options.held, self.required)

    def figures(self) -> dict[str, object]:
        simulated = {
            "mean": self.risk.mean,
            "var": self.risk.var,
            "tvar": self.risk.tvar,
            "required": self.required,
            "loss_probability": self.loss_chance,
            "solvency_ratio": self.solvency_ratio,
        }
        return {
            **{name: figure and figure.value for name, figure in simulated.items()},
            "expected_result": self.expected_result,
            "loss_ratio": self.loss_ratio,
            "std_error": {name: figure and figure.error for name, figure in simulated.items()},
        }


def income_of(premium: float | None, gross: Risk) -> Simulated:
    return gross.mean if premium is None else Simulated(premium, 0.0, premium, premium)


def solvency_ratio(held: float | None, required: Simulated) -> Simulated | None:
    """None without a capital held, or where none may be required."""
    if held is None or required.lower <= 0:
        return None
    ratio = held / required.value
    return Simulated(ratio, ratio * required.error / required.value, held / required.upper, held / required.lower)
