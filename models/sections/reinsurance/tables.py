"""The programmes side by side, and each treaty's price, risk and past."""

import math
from collections.abc import Iterator

import numpy as np

from ...book.settings import HEADLINE_LEVEL
from ...book.settlement import RatedLayer, Sweep
from ...core.figures import Figure
from ...core.notices import Remedy
from ...core.text import Label, Text, tr
from ...core.views import Cell, Column, Table
from ...maths.forecast.risk_measures import Simulated
from ...maths.reinsurance.appraisal import Appraisal
from ...maths.reinsurance.pricing import LayerPrice, QuotaPrice
from .names import capital_title, extent, rounded, unless_negligible
from .proposals import adopt_retention
from .result import RatedProgramme, ReinsuranceResult

_PROGRAMME, _TREATY = Column(tr("Programme")), Column(tr("Treaty"))
_COST = Column(tr("Cost"), "amount", tr("All the premiums expected, less the commission and the recoveries expected."))
_SAVED = Column(tr("Capital saved"), "amount", tr("The gross capital less the programme's."))
_PER_UNIT = Column(
    tr("Cost per unit saved"),
    "probability",
    tr("The cost over the capital saved. The programme pays for itself if this is below the cost of capital."),
)
_TOTAL = Column(
    tr("Total cost"), "amount", tr("The cost of the reinsurance, plus the cost of capital on the capital needed.")
)


def programme_tables(result: ReinsuranceResult, gross: Appraisal) -> list[Table]:
    """The programmes compared, each treaty's price and risk, the net loss by level, the past years and the sweep."""
    tables = [_comparison(result, gross), _prices(result), _risks(result), _levels(result, gross), _past_years(result)]
    if result.sweep:
        tables.append(_sweep(result, result.sweep, gross))
    return [table for table in tables if table.rows]


def _simulated(figure: Simulated) -> Figure | None:
    return rounded(figure.value, figure.error)


def _capital_column(result: ReinsuranceResult) -> Column:
    return Column(tr("Capital"), "amount", capital_title(result.basis))


def _trade_off(appraisal: Appraisal, gross: Appraisal, rate: float) -> list[Cell]:
    price, error = appraisal.price, appraisal.risk.error
    saved, saved_error = appraisal.saving(gross) or (math.nan, 0.0)
    per_unit = appraisal.cost_per_unit_saved(gross)
    ratio_error = 0.0 if per_unit is None else (price.cost_error + abs(per_unit) * saved_error) / saved
    return [
        rounded(unless_negligible(price.cost, gross), price.cost_error),
        rounded(appraisal.capital, error),
        rounded(unless_negligible(saved, gross), saved_error),
        rounded(per_unit, max(ratio_error, abs(per_unit or 0.0) / 100), "probability"),
        rounded(appraisal.total_cost(rate), price.cost_error + rate * error),
    ]


def _comparison(result: ReinsuranceResult, gross: Appraisal) -> Table:
    options, basis = result.options, result.basis

    def row(name: Label, one: Appraisal) -> list[Cell]:
        net = (one.mean, one.var[-1], one.tvar[-1])
        return [name, *map(_simulated, net), *_trade_off(one, gross, options.cost_of_capital)]

    def choice(name: str | None) -> Remedy | None:
        label = tr("Stay gross") if name is None else tr("Put in force")
        return None if name in (options.in_force, "") else Remedy(label, {"reinsurance.in_force": name})

    net = tr("Of the claims kept plus the reinstatement premiums.")
    columns = [
        _PROGRAMME,
        Column(tr("Net mean"), "amount", net),
        Column(tr("VaR {level:percent}", level=HEADLINE_LEVEL), "amount", net),
        Column(tr("TVaR {level:percent}", level=HEADLINE_LEVEL), "amount", net),
        *(_COST, _capital_column(result), _SAVED, _PER_UNIT, _TOTAL),
    ]
    rows = [row(tr("Gross"), gross)]
    for programme in result.programmes:
        name = tr("{name} (in force)", name=programme.name) if programme is result.in_force else programme.name
        rows.append(row(name, programme.appraisal))
    note = (
        tr(
            "{capital} is the net figure plus the premiums paid up front, less the expected gross loss.",
            capital=capital_title(basis),
        )
        if basis.premium is None
        else tr(
            "{capital} is the net figure plus the premiums paid up front, less the book's premium.",
            capital=capital_title(basis),
        )
    )
    actions = [choice(None), *(choice(programme.name) for programme in options.programmes)]
    return Table("programmes", tr("Programmes"), columns, rows, note, actions=actions)


def _layer_title(price: LayerPrice) -> Text:
    if price.layer.share == 1:
        return extent(price.layer)
    return tr("{share:percent} of {extent}", share=price.layer.share, extent=extent(price.layer))


def _treaties(programme: RatedProgramme) -> Iterator[tuple[Label, LayerPrice | QuotaPrice, RatedLayer | None]]:
    price = programme.appraisal.price
    for layer in programme.layers:
        yield _layer_title(layer.price), layer.price, layer
    if price.quota_share:
        yield tr("Quota share {share:percent}", share=price.offer.programme.quota), price.quota_share, None
    if price.stop_loss:
        yield tr("Stop loss {extent}", extent=_layer_title(price.stop_loss)), price.stop_loss, None


def _prices(result: ReinsuranceResult) -> Table:
    def cells(price: LayerPrice | QuotaPrice, layer: RatedLayer | None) -> list[Cell]:
        burning_cost = layer.experience.burning_cost if layer and layer.experience else None
        start: list[Cell] = [rounded(price.expected_recovery, price.error), rounded(burning_cost)]
        if isinstance(price, QuotaPrice):
            return [*start, start[0], rounded(price.premium - price.commission), None, None, None]
        noise = price.error / price.expected_recovery if 0 < price.expected_recovery < math.inf else 0.0
        paid = noise if price.quote.premium is None else 0.0
        rate, payback = price.rate_on_line, price.payback
        return [
            *start,
            rounded(price.pure_premium, noise * price.pure_premium),
            rounded(price.premium, paid * price.premium),
            rounded(price.reinstatement_premiums, noise * price.reinstatement_premiums),
            rounded(rate, max(paid, 0.01) * (rate or 0.0), "probability"),
            rounded(payback, max(paid, 0.01) * (payback or 0.0), "number"),
        ]

    columns = [
        _PROGRAMME,
        _TREATY,
        Column(tr("Expected recovery"), "amount", tr("The model's yearly mean, after the annual terms.")),
        Column(tr("Burning cost"), "amount", tr("The yearly recovery on the past claims, as if next year.")),
        Column(tr("Pure premium"), "amount", tr("With its reinstatement premiums, it meets the expected recovery.")),
        Column(tr("Premium"), "amount", tr("Paid up front. For a quota share, it is net of the commission.")),
        Column(tr("Reinstatement premiums"), "amount", tr("Their yearly mean.")),
        Column(tr("Rate on line"), "probability", tr("The premium over the limit placed.")),
        Column(tr("Payback"), "number", tr("The years of premium that one full loss costs.")),
    ]
    rows = [
        [one.name, title, *cells(price, layer)] for one in result.programmes for title, price, layer in _treaties(one)
    ]
    note = (
        tr("Amounts are for the share placed. Layers are priced without simulation, by the fast Fourier transform.")
        if result.forecast.book.is_known
        else tr("Amounts are for the share placed, and are rounded to their simulation error.")
    )
    return Table("prices", tr("Prices"), columns, rows, note)


def _chance(value: float | None, years: int) -> Figure | None:
    if value is None or not years:
        return None if value is None else Figure(value if value > 1e-9 else 0.0, "probability")
    error = math.sqrt(value * (1 - value) / years)
    return Figure(value, "probability", error if error > value / 100 else None)


def _risks(result: ReinsuranceResult) -> Table:
    def cells(price: LayerPrice | QuotaPrice, layer: RatedLayer | None) -> list[Cell]:
        deviation = rounded(price.deviation, price.deviation / 100)
        if isinstance(price, QuotaPrice):
            return [None, deviation, *[None] * 6]
        loss, past, loading = price.loss, layer.experience if layer else None, price.loading
        return [
            price.layer.annual_deductible or None,
            deviation,
            _chance(loss.hit, loss.years),
            _chance(loss.exhausted, loss.years),
            rounded(loading, 0.01, "percent") if price.quote.premium is not None else loading,
            layer.alpha if layer else None,
            past.alpha if past else None,
            past.claims if past else None,
        ]

    columns = [
        _PROGRAMME,
        _TREATY,
        Column(tr("Annual deductible"), "amount"),
        Column(tr("Deviation"), "amount", tr("The standard deviation of the year's recovery.")),
        Column(tr("Hit"), "probability", tr("The chance that the treaty pays in a year.")),
        Column(
            tr("Exhausted"),
            "probability",
            tr("The chance that it pays all its annual capacity, where that is limited."),
        ),
        Column(tr("Loading"), "percent", tr("As typed, or as the quote implies it.")),
        Column(tr("Alpha, model"), "score", tr("The Pareto index that best fits the model above the retention.")),
        Column(
            tr("Alpha, past"), "score", tr("The Pareto index of the past claims above the retention, if three or more.")
        ),
        Column(tr("Past claims"), "count", tr("How many claims, as if next year, exceed the retention.")),
    ]
    rows = [
        [one.name, title, *cells(price, layer)] for one in result.programmes for title, price, layer in _treaties(one)
    ]
    return Table("risks", tr("Layer risk"), columns, rows)


def _levels(result: ReinsuranceResult, gross: Appraisal) -> Table:
    levels = result.forecast.options.levels
    named: list[tuple[Label, Appraisal]] = [(tr("Gross"), gross), *((p.name, p.appraisal) for p in result.programmes)]
    columns = [
        _PROGRAMME,
        Column(tr("Premiums"), "amount", tr("All that is paid up front, less the commission.")),
        *(Column(tr("VaR {level:percent}", level=level), "amount") for level in levels),
        *(Column(tr("TVaR {level:percent}", level=level), "amount") for level in levels),
    ]
    rows: list[list[Cell]] = [
        [name, rounded(one.price.placement.upfront), *map(_simulated, (*one.var[:-1], *one.tvar[:-1]))]
        for name, one in named
    ]
    return Table("levels", tr("Net by level"), columns, rows)


def _past_years(result: ReinsuranceResult) -> Table:
    past, columns, series = result.forecast.past, [], []
    for programme in result.programmes:
        for layer in programme.layers:
            if layer.experience and layer.experience.recoveries is not None:
                title = tr("{programme}: {layer}", programme=programme.name, layer=_layer_title(layer.price))
                columns.append(Column(title, "amount"))
                series.append(layer.experience.recoveries)
    rows: list[list[Cell]] = []
    if past and past.years is not None and series:
        values = np.column_stack([past.volumes, *series]).tolist()
        rows = [[year, *row] for year, row in zip(past.years.tolist(), values, strict=True)]
    volume = Column(tr("Volume"), "score", tr("The year's expected number of claims, as a share of next year's."))
    note = tr("The recoveries as if next year. The burning cost is their sum over the sum of the volumes.")
    return Table("past_years", tr("Past years"), [Column(tr("Year"), "plain"), volume, *columns], rows, note)


def _sweep(result: ReinsuranceResult, sweep: Sweep, gross: Appraisal) -> Table:
    names: list[Cell] = [*sweep.retentions, tr("No layer")]
    cheapest = len(sweep.retentions) if sweep.cheapest is None else sweep.cheapest
    rows: list[list[Cell]] = [
        [name, *_trade_off(one, gross, result.options.cost_of_capital), tr("Cheapest") if at == cheapest else ""]
        for at, (name, one) in enumerate(zip(names, (*sweep.appraisals, sweep.without_layers), strict=True))
    ]
    columns = [Column(tr("Retention"), "amount"), _COST, _capital_column(result), _SAVED, _PER_UNIT, _TOTAL, Column("")]
    actions = [*(adopt_retention(result, sweep, at) for at in range(len(sweep.retentions))), None]
    return Table("retentions", tr("Retentions"), columns, rows, actions=actions)


def large_claims_table(result: ReinsuranceResult) -> Table:
    """The amounts that one claim exceeds once in 1, 5, 20 and 200 years, which help to place a first layer."""
    past = result.forecast.past
    rows: list[list[Cell]] = [
        [years, rounded(amount, amount / 100), int(np.sum(past.claims.amounts > amount)) if past else None]
        for years, amount in result.large_claims(1, 5, 20, 200).items()
    ]
    columns = [
        Column(tr("Once in (years)"), "count"),
        Column(tr("One claim exceeds"), "amount"),
        Column(tr("Past claims"), "count", tr("How many claims, as if next year, exceed that amount.")),
    ]
    return Table("large_claims", tr("Large claims"), columns, rows, in_report=False)
