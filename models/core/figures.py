"""Numbers together with the way they should be shown."""

from dataclasses import dataclass
from typing import Literal

from .text import Text

Kind = Literal[
    "amount",  # 1,301 or 6.975
    "short",  # an amount where room is scarce: 27.4 M
    "number",  # 0.497 or 1.2e-08
    "precise",  # eight digits
    "score",  # two decimals: a log-likelihood, an AIC
    "probability",  # 3.48% or 1.03e-15
    "odds",  # 1 in 29
    "percent",  # 99.5%: a level or a loading
    "count",  # 2,167
    "plain",  # 1990: a year or a seed
    "date",  # days since 1970-01-01
]


@dataclass(frozen=True)
class Figure:
    """A number that is shown to the digits its absolute `error` deserves, and exported whole."""

    value: float
    kind: Kind = "number"
    error: float | None = None


@dataclass(frozen=True)
class Headline:
    """A figure for the summary, with the bounds of its numerical error."""

    key: str
    label: Text
    value: float
    kind: Kind
    bounds: tuple[float, float] | None = None
