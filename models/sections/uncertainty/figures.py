"""The figures that are carried through the chain."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats

_NONE = np.empty(0)
_LISTS = ("var", "tvar")
_SINGLES = ("mean", "ruin_probability", "required_capital")
_OF_RUIN = ("ruin_probability", "required_capital", "ruin_curve")


def section_of(key: str) -> str:
    """The section, "ruin" or "collective", that the figure of this key belongs to."""
    return "ruin" if key in _OF_RUIN else "collective"


class Figures(NamedTuple):
    """The figures of one model: the yearly loss's mean, VaR and TVaR, the ruin and the required capital.

    Each field holds one value, or one for each level or point of a curve, and none if its section is absent.
    """

    mean: Floats = _NONE
    var: Floats = _NONE
    tvar: Floats = _NONE
    quantiles: Floats = _NONE
    ruin_probability: Floats = _NONE
    required_capital: Floats = _NONE
    ruin_curve: Floats = _NONE

    @classmethod
    def stacked(cls, many: Sequence["Figures"]) -> "Figures":
        """One row of each field for each of `many`."""
        return cls(*map(np.array, zip(*many, strict=True)))

    def values(self, key: str) -> Floats:
        """The values of a headline's key, such as "var.2", in each row."""
        name, _, position = key.partition(".")
        found: Floats = getattr(self, name)[..., int(position or 0)]
        return found

    def at(self, key: str) -> float:
        """The single value of a headline's key, such as "var.2"."""
        return float(self.values(key))

    def has(self, key: str) -> bool:
        """Whether the figure of this key was computed."""
        return bool(getattr(self, key.partition(".")[0]).size)

    def joined(self, other: "Figures") -> "Figures":
        """These figures, completed by those of the other section."""
        return Figures(*(own if own.size else others for own, others in zip(self, other, strict=True)))

    def only(self, sections: Collection[str]) -> "Figures":
        """The figures of these `sections` alone."""
        return Figures(**{name: values for name, values in self._asdict().items() if section_of(name) in sections})

    def to_json(self) -> dict[str, object]:
        """The figures under their result keys, without the curves."""
        singles = {name: self.at(name) if self.has(name) else None for name in _SINGLES}
        return {name: getattr(self, name) for name in _LISTS} | singles


class Interval(NamedTuple):
    """The lower and the upper end of every figure: a confidence interval, or a range over models."""

    lower: Figures = Figures()
    upper: Figures = Figures()

    def at(self, key: str) -> tuple[float, float] | None:
        """The two ends for a headline's key; None where it has none."""
        return (self.lower.at(key), self.upper.at(key)) if self.lower.has(key) else None

    def to_json(self, like: Figures) -> dict[str, object]:
        """Each figure of `like` with its ends, which are None where there are none."""

        def ends(key: str) -> dict[str, float | None]:
            lower, upper = self.at(key) or (None, None)
            return {"lower": lower, "upper": upper}

        lists = {name: [ends(f"{name}.{at}") for at in range(len(like.var))] for name in _LISTS}
        return lists | {name: ends(name) for name in _SINGLES}
