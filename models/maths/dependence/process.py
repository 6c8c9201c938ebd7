"""What every model of yearly results offers. A year's result is its claims less its premium."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from scipy.optimize import brentq

from ...core.arrays import Floats
from ...core.options import option
from ...core.progress import Progress
from ...core.text import Text, tr


class Process(ABC):
    family: ClassVar[str]
    title: ClassVar[Text]
    premium: float

    @property
    @abstractmethod
    def is_invertible_arma(self) -> bool:
        """Whether a fitted ARMA can recover independent noise from the series."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """The expected result of a year."""

    @abstractmethod
    def coefficient(self) -> float:
        """The adjustment coefficient. Called only where the mean is negative."""

    @abstractmethod
    def domain(self, years: int | None = None) -> float:
        """The cumulant of this many years, or of any number of them, is finite below this."""

    @abstractmethod
    def cumulant(self, r: float, years: int) -> float:
        """ln E exp(r × the sum of consecutive years), in the stationary state."""

    @abstractmethod
    def simulate(self, rng: np.random.Generator, length: int, progress: Progress) -> Floats: ...

    def block_coefficient(self, years: int) -> float:
        """What the estimate on blocks of this length tends to in a long series."""
        limit = self.domain(years)

        def slope(share: float) -> float:
            return self.cumulant(share * limit, years) / share if share else years * self.mean * limit

        edge = 1 - 1e-12
        return limit * brentq(slope, 0.0, edge, xtol=1e-300, rtol=1e-11, disp=False) if slope(edge) > 0 else limit


def premium_option(default: float) -> Any:
    return option(
        default, tr("Premium a year"), tr("The premium received each year."), minimum=0, maximum=1e100, kind="amount"
    )


def scale_option(label: Text, help: Text) -> Any:
    return option(100.0, label, help, minimum=1e-100, maximum=1e100, kind="amount")
