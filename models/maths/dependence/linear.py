"""Linear models, whose noise is an exponential claim less the premium (Gerber's formula)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from ...core.arrays import Floats
from ...core.notices import Refusal
from ...core.options import option
from ...core.progress import Progress
from ...core.text import tr
from .filters import arma_filter, memory, persistence, shock_total
from .process import Process, premium_option, scale_option

MOST_TERMS = 12
_MOST_PERSISTENCE = 0.9999


@dataclass(frozen=True)
class Linear(Process):
    scale: float = scale_option(
        tr("Mean new claims"), tr("The mean of a year's new claims, whose total is exponential.")
    )
    premium: float = premium_option(120.0)

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The autoregressive and the moving-average weights."""
        return (), ()

    @property
    def is_invertible_arma(self) -> bool:
        return persistence([-weight for weight in self.terms[1]]) < 1

    @property
    def mean(self) -> float:
        return (self.scale - self.premium) * shock_total(*self.terms)

    def coefficient(self) -> float:
        # In y = −ln(1 − r × scale) the equation has no pole, however large the premium.
        ratio = self.premium / self.scale
        y = brentq(lambda y: ratio * exprel(-y) - 1, 0.0, 2 * ratio, xtol=1e-300, disp=False)
        return -math.expm1(-y) / self.scale / shock_total(*self.terms)

    @cached_property
    def _accumulated(self) -> Floats:
        """What one unit of noise has added to the series after each year."""
        shock = np.zeros(memory(*self.terms) + 1)
        shock[0] = 1.0
        return np.cumsum(arma_filter(shock, *self.terms))

    def _weights(self, years: int) -> Floats:
        """The weight of each year's noise, past ones included, in a sum of consecutive years."""
        return np.pad(self._accumulated, (0, years), "edge") - np.pad(self._accumulated, (years, 0))

    def domain(self, years: int | None = None) -> float:
        return 1 / (self.scale * float(self._weights(years or len(self._accumulated)).max()))

    def cumulant(self, r: float, years: int) -> float:
        tilts = r * self._weights(years)
        return -float(np.sum(np.log1p(-self.scale * tilts) + self.premium * tilts))

    def simulate(self, rng: np.random.Generator, length: int, progress: Progress) -> Floats:
        warm_up = memory(*self.terms)
        centred = self.scale * (rng.standard_exponential(warm_up + length) - 1)
        progress(0.5)
        return arma_filter(centred, *self.terms)[warm_up:] + self.mean

    def _check_terms(self, ar_key: str, ma_key: str) -> None:
        ar, ma = self.terms
        for weights, key in ((ar, ar_key), (ma, ma_key)):
            if len(weights) > MOST_TERMS:
                raise Refusal(tr("There are too many weights: give at most {most}.", most=MOST_TERMS), key)
        if persistence(ar) > _MOST_PERSISTENCE:
            message = tr(
                "The model is not stationary, or too nearly so, as a bad year never fades: give autoregressive "
                "weights whose sizes add up to less than 1."
            )
            raise Refusal(message, ar_key)
        if 1 + sum(ma) < 1e-9:
            message = tr(
                "Later years would pay back all of a year's claims: give moving-average weights that add up to more "
                "than −1."
            )
            raise Refusal(message, ma_key)


@dataclass(frozen=True)
class Independent(Linear):
    family = "iid"
    title = tr("Independent years")


@dataclass(frozen=True)
class Ar1(Linear):
    family = "ar1"
    title = tr("AR(1)")

    a: float = option(0.3, tr("Carried share a"), tr("The share of last year's result that recurs, between −1 and 1."))

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (self.a,), ()

    def check(self) -> None:
        self._check_terms("a", "a")


@dataclass(frozen=True)
class Ma1(Linear):
    family = "ma1"
    title = tr("MA(1)")

    a: float = option(
        0.2, tr("Carried share a"), tr("The share of last year's new claims less premium that recurs."), maximum=1e6
    )

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (), (self.a,)

    def check(self) -> None:
        self._check_terms("a", "a")


_WEIGHT_RANGE: dict[str, Any] = {"minimum": -1e6, "maximum": 1e6}


@dataclass(frozen=True)
class Arma(Linear):
    family = "arma"
    title = tr("ARMA(p, q)")

    ar: tuple[float, ...] = option(
        (0.3,), tr("AR weights α"), tr("The weights of past years' results, last year's first."), **_WEIGHT_RANGE
    )
    ma: tuple[float, ...] = option(
        (0.2,),
        tr("MA weights β"),
        tr("The weights of past years' new claims less premium, last year's first."),
        **_WEIGHT_RANGE,
    )

    @classmethod
    def implied(cls, raw: dict[str, object]) -> dict[str, object]:
        """A study that gives one list of weights means none of the other kind."""
        return {"ar": [], "ma": []} if raw.keys() & {"ar", "ma"} else {}

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return self.ar, self.ma

    def check(self) -> None:
        self._check_terms("ar", "ma")
