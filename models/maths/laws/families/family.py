"""What the named families share, and what each tells the fitting code: coordinates, starting points and limits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from ....core.options import option, options_of
from ....core.text import Label, Text, tr
from ..law import Law
from ..truncated import above
from .sample import Sample


@dataclass(frozen=True, eq=False)
class Search:
    """Where to look for the most likely member of a family.

    Choose coordinates in which each flat ridge of the likelihood runs along one axis.
    """

    law: Callable[..., "Family"]  # from the coordinates
    starts: Sequence[Sequence[float]] = ((),)
    bounds: Sequence[tuple[float, float]] = ()
    tries: int = 1  # how many of the most likely starts are followed
    has_rival_peaks: bool = False  # so a refit cannot just climb from the last fit
    profiled: bool = False  # `law` uses `hazard_factor`, and multiplies it by its keyword `excess`
    limits: Sequence["Search"] = ()  # the laws that the family tends to at its edges
    fixed: tuple[str, ...] = ()  # parameters that a rule takes from the claims: they have no standard error
    given: tuple[str, ...] = ()  # parameters that are not estimated at all
    is_regular: Callable[..., bool] = lambda law: True
    observed: Callable[..., Law] | None = None  # from the coordinates, where truncating `law` loses precision

    def observed_law(self, point: Sequence[float], threshold: float, **excess: float) -> Law:
        """The law of a reported claim at these coordinates: the family's, given that it exceeds `threshold`."""
        return self.observed(*point, **excess) if self.observed else above(self.law(*point, **excess), threshold)


class Family(Law):
    """A named parametric law. Its parameters are options, so that it can be typed in a form or in a study."""

    family: ClassVar[str]
    title: ClassVar[Text]

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """How to fit the family. By default: positive parameters in logs, and amounts relative to the median."""
        declared = options_of(cls)

        def law(*point: float) -> Family:
            values = {}
            for parameter, value in zip(declared, point, strict=True):
                unit = sample.median if parameter.meta.kind == "amount" else 1.0
                is_positive = 0 in (parameter.meta.above, parameter.meta.minimum)
                values[parameter.name] = unit * (math.exp(value) if is_positive else value)
            return cls(**values)

        shapes = (0.0, 1.0, -math.log(sample.spread))
        starts = [[0.0 if parameter.meta.kind == "amount" else shape for parameter in declared] for shape in shapes]
        return Search(law, starts, [(-40.0, 40.0)] * len(declared), tries=2)


def positive(default: float, label: Label, help: Text, **details: Any) -> Any:
    """The declaration of a required parameter that must be above zero."""
    return option(default, label, help, above=0, required=True, **details)


def scale_parameter() -> Any:
    """The declaration of a family's scale: a positive amount, in the currency of the claims."""
    return positive(1000.0, tr("Scale"), tr("The scale, in the currency of the claims."), kind="amount")
