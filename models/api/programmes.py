"""The price of a reinsurance programme."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .arguments import given, plain
from .next_year import Forecast, run_of
from .results import Reported, number, table, table_of_rows
from .running import Run

if TYPE_CHECKING:
    import pandas as pd

_OF_A_TREATY = (
    "retention",
    "limit",
    "expected_recovery",
    "pure_premium",
    "premium",
    "reinstatement_premiums",
    "rate_on_line",
    "hit_probability",
    "exhaustion_probability",
)
_NAME = "Programme"


@dataclass(frozen=True, eq=False, repr=False)
class PricedProgramme(Reported):
    """The `premium` paid up front, the `expected_recovery`, the expected `cost` and the `capital_saved`.

    `layers` has one row a layer, and `stop_loss` one row if there is one. `table` sets the gross and the net VaR and
    TVaR side by side, by level, and `net_mean` is the expected net loss.
    """

    premium: float
    expected_recovery: float
    cost: float
    capital_saved: float
    net_mean: float
    layers: "pd.DataFrame"
    stop_loss: "pd.DataFrame"
    table: "pd.DataFrame"
    _run: Run = field(kw_only=True)
    _forecast: Run = field(kw_only=True)


def price_programme(
    book: Forecast,
    layers: "Mapping[str, Any] | Sequence[Mapping[str, Any]] | pd.DataFrame" = (),
    *,
    book_premium: float | None = None,
    **terms: Any,
) -> PricedProgramme:
    """Price a programme on the `book` that `forecast` gave, and settle it in that forecast's simulated years.

    Each of the `layers` has the keys of a study: `retention`, `limit`, `reinstatements` and so on. `terms` are the
    other keys of a programme, such as `quota_share` and `stop_loss`. A quota share is priced on the `book_premium`.
    """
    programme = {"name": _NAME, "layers": [layers] if isinstance(layers, Mapping) else plain(layers), **terms}
    run = run_of(book).with_options("capital", given(premium=book_premium))
    run = run.then("reinsurance", {"programmes": [programme], "in_force": programme["name"]})
    (found,), gross = run.figures["programmes"], run.figures["gross"]
    stop_losses = [found["stop_loss"]] if found["stop_loss"] else []
    measures = {
        f"{view}_{name}": figures[name]
        for name in ("var", "tvar")
        for view, figures in (("gross", gross), ("net", found["net"]))
    }
    return PricedProgramme(
        number(found["premium"]),
        number(found["expected_recovery"]),
        number(found["cost"]),
        number(found["capital_saved"]),
        number(found["net"]["mean"]),
        table_of_rows("layer", range(len(found["layers"])), found["layers"], *_OF_A_TREATY, "burning_cost"),
        table_of_rows("stop_loss", range(len(stop_losses)), stop_losses, *_OF_A_TREATY),
        table("level", list(book.table.index), measures),
        notices=run.notices,
        _run=run,
        _forecast=run_of(book),
    )
