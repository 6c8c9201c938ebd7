"""A typed law of a few amounts."""

from dataclasses import dataclass
from functools import cached_property

from ....core.arrays import Floats, floats
from ....core.notices import Refusal
from ....core.options import option
from ....core.text import tr
from ..atomic import AtomicShaped, merged_atoms
from .family import Family


def check_probabilities(values: tuple[float, ...], probabilities: tuple[float, ...]) -> None:
    """Raises a `Refusal` unless there is one probability for each value, and they sum to 1."""
    if len(values) != len(probabilities):
        message = tr(
            "There are {values:count} values and {probabilities:count} probabilities: give one for each value.",
            values=len(values),
            probabilities=len(probabilities),
        )
        raise Refusal(message, "probabilities")
    total = float(sum(probabilities))
    if abs(total - 1) > 1e-6:
        raise Refusal(tr("The probabilities sum to {total:precise}: make them sum to 1.", total=total), "probabilities")


@dataclass(frozen=True)
class Discrete(AtomicShaped, Family):
    """A claim that takes one of a few given `values`, with the given `probabilities`."""

    family = "discrete"
    title = tr("Discrete")

    values: tuple[float, ...] = option(
        (1000.0, 2000.0), tr("Values"), tr("The possible amounts."), minimum=0, kind="amount", required=True
    )
    probabilities: tuple[float, ...] = option(
        (0.5, 0.5), tr("Probabilities"), tr("One for each value; they sum to 1."), minimum=0, maximum=1, required=True
    )

    def check(self) -> None:
        """Raises a `Refusal` if the probabilities do not make a law, or every claim would be zero."""
        check_probabilities(self.values, self.probabilities)
        if self.upper == 0:
            raise Refusal(tr("Every claim would be zero: give a positive value some probability."), "values")

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        return merged_atoms(floats(self.values), floats(self.probabilities) / sum(self.probabilities))
