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
    """The capital that next year requires: the VaR of its loss, less the premium.

    Args:
        book: What `forecast` gave, or `price_programme` for the net capital too. Typed `lines` need neither.
        level: The probability level of the risk measure, as a fraction; the default is one year in 200.
        premium: Next year's, less expenses and before reinsurance; by default any `book_premium`, or the expected loss.
        held: The own funds at the start of next year; without them the plan has no probabilities of ruin.
        options: The other keys of the section `capital`, such as `measure`, `years`, `lines` and `copula`.

    Returns:
        The gross `required` capital with its `std_error`, `var` and `tvar`; `required_net`; the charge of the
        `standard_formula`; and the tables `plan`, `lines` and `stresses`. A figure that does not apply is NaN.

    One claim a year, exponential of mean 1000, on a premium of 1200 requires 1000 ln 200 − 1200 = 4098:

    >>> law = lundberg.claim_size_law("exponential", scale=1000)
    >>> book = lundberg.forecast(frequency={"family": "fixed", "count": 1}, severity=law, paths=16384)
    >>> round(lundberg.capital(book, premium=1200, years=1, paths=1024).required, -2)
    4100.0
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
