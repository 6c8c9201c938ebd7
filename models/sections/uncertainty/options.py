"""The options of the section "uncertainty"."""

from dataclasses import dataclass

from ...core.options import option
from ...core.text import tr


@dataclass(frozen=True)
class UncertaintyOptions:
    """The settings of the bootstrap: the number of replicates, the confidence and the seed."""

    replicates: int = option(
        200,
        tr("Replicates"),
        tr(
            "How many times the claims are resampled and everything is refitted. 200 give the size of an interval; "
            "take 2,000 to quote its ends."
        ),
        minimum=1,
        maximum=100_000,
        kind="count",
    )
    level: float = option(
        0.9,
        tr("Confidence"),
        tr("The share of samples of claims in which an interval is meant to hold the true figure."),
        above=0,
        below=1,
        kind="percent",
    )
    seed: int = option(1, tr("Seed"), tr("The same seed gives the same replicates."), minimum=0, kind="plain")
