"""What a study holds beside its sections. None of it changes a figure."""

from dataclasses import dataclass

from ..core.options import option
from ..core.text import tr


@dataclass(frozen=True)
class PinnedFigure:
    key: str = option("", tr("Figure"), tr("The key of a headline figure."), required=True)
    value: float = option(0.0, tr("Value"), tr("Its value when the scenario was pinned."), required=True)


@dataclass(frozen=True)
class Scenario:
    name: str = option("", tr("Name"), tr("The name of the pinned results."), required=True)
    figures: tuple[PinnedFigure, ...] = option((), tr("Key figures"), tr("The headline figures that were pinned."))

    def value(self, key: str) -> float | None:
        return next((figure.value for figure in self.figures if figure.key == key), None)


@dataclass(frozen=True)
class Presentation:
    currency: str | None = option(
        None, tr("Currency"), tr("The currency of a study that has no claims file, such as EUR or €."), none=tr("None")
    )
    unit: float = option(
        1.0, tr("Unit"), tr("What an amount of 1 stands for in such a study: 1000 for thousands."), minimum=1
    )
    scenarios: tuple[Scenario, ...] = option(
        (), tr("Scenarios"), tr("Results pinned for comparison with later ones."), in_form=False
    )
