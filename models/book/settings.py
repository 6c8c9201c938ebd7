"""All that decides a book besides its claims, and the terms on which its capital is measured."""

from dataclasses import dataclass

from ..maths.aggregate.counts import CountLaw
from ..maths.capital.requirement import Measure
from ..maths.extremes.splicing import TailSettings
from ..maths.fitting.ranking import ChampernowneMethod
from ..maths.kernels.settings import KernelSettings
from ..maths.laws.law import Law

HEADLINE_LEVEL = 0.995


@dataclass(frozen=True)
class SizeModel:
    """The claim-size model to fit: a body with a "tail", a parametric "severity", a "kernel" or the "claims"."""

    source: str = "tail"
    tail: TailSettings = TailSettings()  # a typed threshold is in the money of the file
    kernel: KernelSettings = KernelSettings()  # also for the body under a tail
    families: tuple[str, ...] = ()  # of which the best by AIC is taken
    champernowne: ChampernowneMethod = "likelihood"


@dataclass(frozen=True)
class BookSettings:
    """How a book is made of its claims. By default everything is forecast; what is given is taken as known."""

    counts: CountLaw | None = None  # next year's, where it is known
    count_shape: CountLaw | None = None  # a law whose spread is known, and whose mean is forecast
    sizes: Law | SizeModel = SizeModel()
    limit: float | None = None  # the largest possible claim
    trend: bool = True
    count_trend: float | None = None  # yearly rates, beyond those of the exposure and the index
    size_trend: float | None = None
    count_swing: float | None = None  # the standard deviations of a year's factors
    size_swing: float | None = None
    parameter_error: bool = True

    @property
    def size_model(self) -> SizeModel | None:
        """None where the claim-size law is known."""
        return self.sizes if isinstance(self.sizes, SizeModel) else None

    @property
    def is_fitted(self) -> bool:
        """Whether anything is forecast from claims."""
        return self.counts is None or self.size_model is not None


@dataclass(frozen=True)
class CapitalTerms:
    """The company's money, and the risk measure that its capital must meet."""

    premium: float | None = None  # without one, the expected gross loss stands for it
    held: float | None = None
    measure: Measure = "var"
    level: float = HEADLINE_LEVEL

    @property
    def is_of_lines(self) -> bool:
        """Whether the capital is that of several lines, rather than of the forecast's book."""
        return False
