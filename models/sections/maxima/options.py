"""The options of the block maxima."""

from dataclasses import dataclass
from typing import Literal

from ...core.options import option
from ...core.text import tr

FEWEST_BLOCKS = 5
BLOCKS = {
    "auto": tr("Automatic"),
    "year": tr("Calendar years"),
    "quarter": tr("Quarters"),
    "month": tr("Months"),
    "random": tr("Random blocks"),
}


@dataclass(frozen=True)
class MaximaOptions:
    """The settings of the block maxima: how the blocks are made, and the return periods."""

    blocks: Literal["auto", "year", "quarter", "month", "random"] = option(
        "auto",
        tr("Blocks"),
        tr(
            "The largest claim of each block is kept. Automatic takes the longest calendar block that gives ten "
            "maxima, and random blocks if none does."
        ),
        choices=BLOCKS,
    )
    count: int | None = option(
        None,
        tr("Number of blocks"),
        tr("The claims are shuffled and dealt into this many blocks of equal size."),
        minimum=FEWEST_BLOCKS,
        maximum=10_000,
        kind="count",
        none=tr("Automatic"),
        when=lambda options: options.blocks in ("auto", "random"),
        advanced=True,
    )
    periods: tuple[float, ...] = option(
        (10.0, 50.0, 200.0),
        tr("Return periods"),
        tr("For each period, the amount that the year's largest claim exceeds once in that many years."),
        above=1,
        maximum=1e6,
        unit=tr("years"),
    )
    keep_incomplete: bool = option(
        True,
        tr("Keep partial blocks"),
        tr("Keep a first or last block that the claims cover only in part. Its maximum tends to be too low."),
        when=lambda options: options.blocks != "random",
    )
    seed: int = option(
        1,
        tr("Seed"),
        tr("The same seed gives the same random blocks."),
        minimum=0,
        kind="plain",
        when=lambda options: options.blocks in ("auto", "random"),
        advanced=True,
    )
