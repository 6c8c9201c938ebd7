"""What the named families share."""

import math
from typing import Any, ClassVar

from ....core.options import option, options_of
from ....core.text import Label, Text, tr
from ..law import Law
from .search import Sample, Search


class Family(Law):
    """A law whose parameters are options, so that it can be typed in a form or in a study."""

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
    return option(default, label, help, above=0, required=True, **details)


def scale_parameter() -> Any:
    return positive(1000.0, tr("Scale"), tr("The scale, in the currency of the claims."), kind="amount")
