"""The forecast of next year's loss."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..core.notices import Refusal
from ..core.text import tr
from ..maths.laws.law import Law
from ..sections.law_spec import LawSpec
from ..study.running import results_to_json, run_sections
from .arguments import as_list, claims_of, given, plain
from .laws import handed_out
from .results import BOUNDED_MEASURES, ReportedLoss, number, picked, table
from .running import Frequency, Run, count_keys, on_claims, with_severity
from .studies import Data, study_on

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(ReportedLoss):
    """Next `year`'s expected number of `claims`, and the `mean` and `sd` of its loss.

    `table` has the VaR and the TVaR by level, with the limits of their simulation error, and `probabilities` follows
    the amounts `at`. `law` is that of one claim, up to `claim_limit`. `track_record` sets each tested year beside
    the quantiles that would have been forecast for it, and `verdict` sums it up.
    """

    year: int | None
    claims: float
    mean: float
    sd: float
    claim_limit: float
    law: Law
    table: "pd.DataFrame"
    probabilities: "pd.DataFrame"
    track_record: "pd.DataFrame"
    verdict: str | None
    _run: Run = field(kw_only=True)


def forecast(
    claims: "Data | None" = None,
    levels: ArrayLike = (0.9, 0.99, 0.995),
    *,
    history: "pd.DataFrame | list[Mapping[str, float]] | None" = None,
    years: float | None = None,
    limit: float | None = None,
    frequency: Frequency | None = None,
    severity: Law | Mapping[str, Any] | None = None,
    data: Mapping[str, Any] | None = None,
    **options: Any,
) -> Forecast:
    """Forecast the law of next year's loss, with trends, yearly swings and parameter error.

    Args:
        claims: The past claims: a file, a DataFrame or amounts. Leave them out if `frequency` and `severity` are known.
        levels: The probability levels of the VaR and the TVaR, as fractions.
        history: An optional table with one row a `year`, and any of its `exposure`, price `index` and share `reported`.
        years: The number of years that the claims cover; by default it comes from their dates.
        limit: The largest possible claim; for a fitted law, by default the policy limit or else an assumed amount.
        frequency: The yearly count, taken as known, in any form that `yearly_loss` takes; by default it is forecast.
        severity: The law of one claim, taken as known; by default the past claims with a fitted tail.
        data: The other keys of the section `data`, which say how the claims are read.
        options: The other keys of the section `forecast`, such as `trend`, `paths` and `seed`.

    Returns:
        The expected number of `claims`, the `mean` and `sd` of the loss, its `var` and `tvar` by level, the `law` of
        one claim and the `track_record`. `price_programme` and `capital` take this result as their `book`.

    One claim a year, exponential of mean 1000, has a VaR at 99.5% of 1000 ln 200 = 5298:

    >>> law = lundberg.claim_size_law("exponential", scale=1000)
    >>> book = lundberg.forecast(frequency={"family": "fixed", "count": 1}, severity=law, paths=16384)
    >>> round(book.mean, -1), round(float(book.var[0.995]), -2)
    (1000.0, 5300.0)
    """
    run, spec = _read(claims, {**(data or {}), **given(history=history, years=years)}), LawSpec(source="tail")
    if severity is not None:
        if not isinstance(getattr(severity, "law", severity), Law | Mapping):
            raise Refusal(tr("Give a law here, and pass the past amounts as the claims."), "forecast.severity")
        run, spec = with_severity(run, severity, "forecast.severity")
    if limit is not None:
        spec = replace(
            spec, limit=LawSpec.from_json({"from": "tail", "limit": plain(limit)}, "forecast.severity").limit
        )
    if frequency is not None:
        options["frequency"] = count_keys(frequency)
    run = run.then("forecast", {"levels": as_list(levels), **options}, spec)
    found, record = run.figures, run.figures["track_record"] or {"years": [], "levels": [], "verdict": None}
    tested = record["years"]
    quantiles = {str(level): [year["quantiles"][at] for year in tested] for at, level in enumerate(record["levels"])}
    outcomes = {name: [year[name] for year in tested] for name in ("actual", "rank")}
    return Forecast(
        found["year"],
        number(found["claims"]),
        number(found["mean"]),
        number(found["std"]),
        number(found["claim_limit"] or "inf"),
        handed_out(run.result.law),
        table("level", run.options.levels, picked(found, *BOUNDED_MEASURES)),
        table("amount", run.options.at, picked(found, "cdf")),
        table("year", [year["year"] for year in tested], outcomes | quantiles),
        record["verdict"],
        notices=run.notices,
        _run=run,
    )


def run_of(book: Forecast) -> Run:
    """What a forecast computed, for the functions that reuse its simulated years."""
    if not isinstance(book, Forecast):
        raise Refusal(tr("This is not a forecast: pass the result of forecast()."), "forecast")
    return book._run


def _read(claims: "Data | None", keys: dict[str, Any]) -> Run:
    """Bare amounts stay in memory. Dates, covers and the settings that rest on them need the importer."""
    import pandas as pd

    if claims is None:
        if keys:
            raise Refusal(tr("No claims are given: pass at least one amount."), "data")
        return Run()
    is_dated = isinstance(getattr(claims, "index", None), pd.DatetimeIndex | pd.PeriodIndex)
    if not (is_dated or isinstance(claims, str | PathLike | pd.DataFrame) or keys.keys() - {"years", "truncation"}):
        return on_claims(*claims_of(claims, **keys))
    with study_on({"data": keys}, claims) as study:
        results = run_sections(study)
    return Run(study, results, notices=results_to_json(study, results)["data"]["notices"])
