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
    """A reinsurance programme with its price, and the loss net of it.

    It has the `premium` paid up front, the `expected_recovery`, the expected `cost` and the `capital_saved`.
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
    """Price a reinsurance programme, and settle it in the simulated years of a forecast.

    Args:
        book: What `forecast` gave.
        layers: The excess-of-loss layers, if any, each with keys such as `retention`, `limit` and `reinstatements`.
        book_premium: The book's yearly premium, an amount, on which a quota share is priced.
        terms: The other keys of a programme, such as `quota_share` and `commission`, as fractions, and `stop_loss`.

    Returns:
        The `premium` paid up front, the `expected_recovery`, the expected `cost` beyond it, the `capital_saved`, the
        `net_mean`, and the tables `layers`, `stop_loss` and `table`, which sets gross beside net.

    On one claim a year, exponential of mean 1000, the layer 1000 xs 1000 recovers 1000 (e⁻¹ − e⁻²) = 232.5:

    >>> law = lundberg.claim_size_law("exponential", scale=1000)
    >>> book = lundberg.forecast(frequency={"family": "fixed", "count": 1}, severity=law, paths=1024)
    >>> programme = lundberg.price_programme(book, {"retention": 1000, "limit": 1000, "loading": 0.3})
    >>> round(programme.expected_recovery, 1), round(programme.premium)
    (232.5, 302)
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
