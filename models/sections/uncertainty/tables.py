"""The tables: the three errors side by side, then what lies behind each."""

import math
from collections.abc import Iterator

from ...core.figures import Figure, Headline, Kind
from ...core.text import Text, tr
from ...core.views import Cell, Column, Table
from .candidates import Candidate
from .figures import section_of
from .result import UncertaintyResult
from .variant_charts import ranked_factors

_PRECISION = 2e-3  # of a replicate or a variant


def tables(result: UncertaintyResult) -> Iterator[Table]:
    """The three errors side by side, then the figures by level, by model, by assumption and by replicate."""
    yield _errors(result)
    if result.chain.collective and len(result.chain.collective.options.levels) > 1:
        yield _levels(result)
    if result.candidates:
        yield _models(result)
    yield from _tornadoes(result)
    if result.bootstrap.found:
        yield _replicates(result)


def _figure(value: float | None, headline: Headline) -> Figure | None:
    kind: Kind = "short" if headline.kind == "amount" else headline.kind
    return None if value is None else Figure(value, kind, _PRECISION * value)


def _ends(ends: tuple[float, float] | None, headline: Headline) -> list[Cell]:
    return [_figure(end, headline) for end in ends or (None, None)]


def _spread_columns(result: UncertaintyResult) -> list[Column]:
    interval = tr(
        "The {level:percent} bootstrap interval: how far the figure could move with another sample of claims.",
        level=result.options.level,
    )
    models = tr("The range over the credible claim-size models and thresholds. It is not a confidence interval.")
    return [
        Column(tr("Interval from"), help=interval),
        Column(tr("Interval to"), help=interval),
        Column(tr("Lowest model"), help=models),
        Column(tr("Highest model"), help=models),
    ]


def _spread_cells(result: UncertaintyResult, headline: Headline) -> list[Cell]:
    spread = result.spread(headline.key)
    return [*_ends(spread.parameter, headline), *_ends(spread.model, headline)]


def _numerical_error(headline: Headline) -> Figure | None:
    if headline.bounds is None or math.isinf(headline.value):
        return None
    error = max(headline.value - headline.bounds[0], headline.bounds[1] - headline.value, 0.0)
    in_percent = headline.kind == "probability" and headline.value >= 1e-4
    return Figure(error, "percent" if in_percent else headline.kind, error)


def _errors(result: UncertaintyResult) -> Table:
    numerical = tr("The error of the arithmetic alone, if the model and its parameters were right.")
    columns = [Column(tr("Figure")), Column(tr("Value")), Column(tr("Numerical error"), help=numerical)]
    rows = [
        (one.label, _figure(one.value, one), _numerical_error(one), *_spread_cells(result, one))
        for one in result.chain.headlines
    ]
    return Table("errors", tr("Sources of uncertainty"), [*columns, *_spread_columns(result)], rows)


def _levels(result: UncertaintyResult) -> Table:
    assert result.chain.collective
    rows = []
    for at, level in enumerate(result.chain.collective.options.levels):
        labels = {"var": tr("VaR {level:percent}", level=level), "tvar": tr("TVaR {level:percent}", level=level)}
        for name, label in labels.items():
            one = Headline(f"{name}.{at}", label, result.exact.at(f"{name}.{at}"), "amount")
            rows.append((label, _figure(one.value, one), *_spread_cells(result, one)))
    columns = [Column(tr("Figure")), Column(tr("Value")), *_spread_columns(result)]
    return Table("levels", tr("VaR and TVaR by level"), columns, rows)


def _verdict(candidate: Candidate) -> Text:
    verdict = tr("rejected: {why}", why=candidate.objection) if candidate.objection else tr("credible")
    return tr("in use, {verdict}", verdict=verdict) if candidate.used_by else verdict


def _models(result: UncertaintyResult) -> Table:
    headlines = [one for one in result.chain.headlines if section_of(one.key) in result.chain.specs]
    rows = [
        (
            model.title,
            _verdict(model),
            *(_figure(model.figures.at(one.key), one) if model.figures else None for one in headlines),
        )
        for model in sorted(result.candidates, key=lambda model: not model.counts)
    ]
    columns = [Column(tr("Model")), Column(tr("Verdict")), *(Column(one.label, one.kind) for one in headlines)]
    return Table("models", tr("Figures by model"), columns, rows)


def _tornadoes(result: UncertaintyResult) -> Iterator[Table]:
    for headline in result.capitals:
        base, rows = result.exact.at(headline.key), list[list[Cell]]()
        for factor in ranked_factors(result, headline):
            rows.append([factor.title])
            for is_raised in (False, True):
                setting, value = factor.farthest(is_raised, headline.key, base) or (None, None)
                rows[-1] += [setting, _figure(value, headline)]
        help = tr("The change in the assumption, the threshold used, or the claim removed.")
        sides = [Column(title, help=help) for title in (tr("Lowered"), tr("Raised"))]
        figure = Column(headline.label, headline.kind)
        if rows:
            yield Table(
                f"sensitivity.{headline.key}",
                tr("{figure}: sensitivity", figure=headline.label),
                [Column(tr("Assumption")), sides[0], figure, sides[1], figure],
                rows,
                tr("In use: {value}.", value=_figure(base, headline)),
            )


def _replicates(result: UncertaintyResult) -> Table:
    headlines = result.chain.headlines
    values = (result.bootstrap.rows.values(one.key).tolist() for one in headlines)
    columns = [Column(one.label, one.kind) for one in headlines]
    return Table("replicate_values", tr("Replicates"), columns, list(zip(*values, strict=True)), in_report=False)
