"""The capital that a book requires."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..core.codec import write_options
from .arguments import given
from .next_year import Forecast, run_of
from .programmes import PricedProgramme
from .results import Reported, number, table, table_of_rows
from .running import Run

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Capital(Reported):
    """The `required` capital with its simulation error, and the `var` and `tvar` behind it, all gross.

    `required_net` is net of the programme, and NaN without one. `plan` has, by year, the probability of `ruin` and the
    `capital` that would meet the level; `lines` and `stresses` have one row each. `standard_formula` is its charge.
    """

    required: float
    std_error: float
    required_net: float
    var: float
    tvar: float
    standard_formula: float
    plan: "pd.DataFrame"
    lines: "pd.DataFrame"
    stresses: "pd.DataFrame"


def capital(
    book: Forecast | PricedProgramme | None = None,
    *,
    level: float = 0.995,
    premium: float | None = None,
    held: float | None = None,
    **options: Any,
) -> Capital:
    """The VaR of next year's loss at `level`, less the `premium`, or less the expected loss if none is given.

    `book` is what `forecast` gave, or what `price_programme` gave for the capital net of that programme too; typed
    `lines` need neither. With the capital `held`, the plan has probabilities of ruin. `options` are the other keys of
    the section `capital`.
    """
    keys = {"level": level, **given(premium=premium, held=held), **options}
    if isinstance(book, PricedProgramme):
        # A quota share and the capital that a programme saves depend on these settings, so it is priced again.
        keys = given(premium=book._run.study.sections["capital"].premium) | keys
        priced = write_options(book._run.options)
        run = book._forecast.with_options("capital", keys).then("reinsurance", priced)
    else:
        run = Run() if book is None else run_of(book)
    run = run.then("capital", keys)
    found, plan = run.figures, run.figures["plan"]
    series = {name: plan[name] for name in ("ruin", "capital") if plan[name]}
    lines, stresses = found["lines"], found["stresses"]
    return Capital(
        number(found["required"]),
        number(found["std_error"]["required"]),
        number(found["net"] and found["net"]["required"]),
        number(found["var"]),
        number(found["tvar"]),
        number(found["standard_formula"] and found["standard_formula"]["charge"]),
        table("year", range(1, 1 + max(map(len, series.values()), default=0)), series),
        table_of_rows(
            "line", [line["name"] for line in lines], lines, "mean", "var", "tvar", "tvar_share", "allocated"
        ),
        table_of_rows("stress", [one["stress"] for one in stresses], stresses, "required", "required_net"),
        notices=run.notices,
    )
