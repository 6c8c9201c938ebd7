"""A stationary process of yearly results X, each a year's claims less its premium.

Its adjustment coefficient is the positive root of c(r) = lim (1/n) ln E exp(r(X₁ + … + Xₙ)).

Cossette, Marceau and Maume-Deschamps (2009), Coefficient d'ajustement pour des processus de risque dans des contextes
de dépendance, 41èmes Journées de Statistique.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy.optimize import brentq

from ...core.arrays import Floats
from ...core.progress import Progress


class ResultProcess(ABC):
    """A stationary model of the yearly results, claims less premium, whose adjustment coefficient is known."""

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
        """The r below which the cumulant of this many years, or of any number of them, is finite."""

    @abstractmethod
    def cumulant(self, r: float, years: int) -> float:
        """ln E exp(r × the sum of consecutive years), in the stationary state."""

    @abstractmethod
    def simulate(self, rng: np.random.Generator, length: int, progress: Progress) -> Floats:
        """The results of `length` consecutive simulated years, in the stationary state."""
        ...

    def block_coefficient(self, years: int) -> float:
        """What the estimate on blocks of this length tends to in a long series."""
        limit = self.domain(years)

        def slope(share: float) -> float:
            return self.cumulant(share * limit, years) / share if share else years * self.mean * limit

        edge = 1 - 1e-12
        return limit * brentq(slope, 0.0, edge, xtol=1e-300, rtol=1e-11, disp=False) if slope(edge) > 0 else limit
