"""What a study holds beside its sections. None of it changes a figure."""

from dataclasses import dataclass

from ..core.options import option
from ..core.text import tr


@dataclass(frozen=True)
class PinnedFigure:
    """The value that one headline figure had when a scenario was pinned."""

    key: str = option("", tr("Figure"), tr("The key of a headline figure."), required=True)
    value: float = option(0.0, tr("Value"), tr("Its value when the scenario was pinned."), required=True)


@dataclass(frozen=True)
class Scenario:
    """Headline figures pinned under a name, to compare with those of later settings."""

    name: str = option("", tr("Name"), tr("The name of the pinned results."), required=True)
    figures: tuple[PinnedFigure, ...] = option((), tr("Key figures"), tr("The headline figures that were pinned."))

    def value(self, key: str) -> float | None:
        """The pinned value of the headline with this `key`; None if the scenario has none."""
        return next((figure.value for figure in self.figures if figure.key == key), None)


@dataclass(frozen=True)
class ReportChoices:
    """The report's title and author, and the parts that it includes."""

    title: str = option("", tr("Title"), tr("The title of the report. Left empty, it is the name of the study."))
    author: str = option("", tr("Author"), tr("Who signs the report."))
    board: bool = option(True, tr("Two pages for the board"), tr("The answer and its charts come first."))
    appendix: bool = option(True, tr("Technical appendix"), tr("Every figure with its errors, section by section."))
    left_out: tuple[str, ...] = option((), tr("Sections left out"), tr("The sections that the appendix does not show."))
    methods: bool = option(True, tr("Methods and settings"), tr("The appendix ends with the methods and the settings."))


@dataclass(frozen=True)
class Presentation:
    """How a study's results are shown: a typed currency and unit, the pinned scenarios and the report's choices."""

    currency: str | None = option(
        None, tr("Currency"), tr("The currency of a study that has no claims file, such as EUR or €."), none=tr("None")
    )
    unit: float = option(
        1.0, tr("Unit"), tr("What an amount of 1 stands for in such a study: 1000 for thousands."), minimum=1
    )
    scenarios: tuple[Scenario, ...] = option(
        (), tr("Scenarios"), tr("Results pinned for comparison with later ones."), in_form=False
    )
    report: ReportChoices = option(ReportChoices(), tr("Report"), tr("Its title, author and parts."), in_form=False)
