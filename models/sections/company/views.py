"""The charts, tables and summary of the section on several lines."""

import math

import numpy as np

from ...core.arrays import floats
from ...core.figures import Figure, Kind
from ...core.progress import Progress
from ...core.text import Label, Text, tr
from ...core.views import Assumption, Axis, Cell, Chart, Column, Display, Hint, Marker, Ranges, Series, Summary, Table
from ...maths.ruin.bounded_value import BoundedValue
from ...maths.ruin.pooling import any_of, capital_shares
from ...maths.ruin.ruin_curve import ruin_curve
from ..ruin.summary import horizon_words
from .analysis import CompanyResult, SolvencyPosition

_LINES_DRAWN = 10
_LINES_NAMED = 4
_OWN_TAILS = tr(
    "Each cover has its own fitted tail, so the pooled figures differ from those of “Ruin and capital”, where one "
    "law serves all the claims."
)


def display(result: CompanyResult, progress: Progress) -> Display:
    """The charts and tables of capital and ruin, stand-alone and pooled."""
    charts = [_ruin_chart(result, progress)]
    if any(0 < s.required.value < math.inf for s in (*result.alone, result.pooled)):
        charts.insert(0, _capital_chart(result))
    hints = {"company.capital": Hint(automatic=Figure(result.pooled.capital, "amount"))}
    return Display(charts, [_capital_table(result), _line_table(result)], hints)


def _has_own_tails(result: CompanyResult) -> bool:
    return result.options.source == "covers" and result.options.cover_law == "tail" and len(result.alone) > 1


def _shown(estimate: BoundedValue, kind: Kind) -> Figure:
    """To four digits for an amount and three for a probability, or fewer if the error calls for it."""
    least = abs(estimate.value) * (1e-3 if kind == "amount" else 1e-2)
    return Figure(estimate.value, kind, max(estimate.error, least))


def _by_need(result: CompanyResult) -> list[SolvencyPosition]:
    return sorted(result.alone, key=lambda position: -position.required.value)


def _capital_chart(result: CompanyResult) -> Chart:
    """A waterfall: the lines' needs end to end, less the gain, make the pool's."""
    ranked = _by_need(result)
    bars: list[tuple[Label, float]] = [(s.name, s.required.value) for s in ranked if math.isfinite(s.required.value)]
    if len(bars) > _LINES_DRAWN:
        bars[_LINES_DRAWN - 1 :] = [(tr("Other lines"), sum(need for _, need in bars[_LINES_DRAWN - 1 :]))]
    names = [name for name, _ in bars]
    ends = np.cumsum([0.0, *(need for _, need in bars)])
    pooled, apart = result.pooled.required.value, float(ends[-1])
    closing: list[tuple[Label, float, float, int]] = []
    if result.gain and math.isfinite(result.gain.value) and len(result.alone) > 1:
        closing.append((tr("Diversification benefit"), min(pooled, apart), max(pooled, apart), 2))
    if math.isfinite(pooled):
        closing.append((tr("Pooled"), 0.0, pooled, 1))
    heights = np.arange(float(len(bars) + len(closing)))[::-1]
    layers = [Ranges("", heights[: len(bars)], ends[:-1], ends[1:])]
    for at, (name, low, high, colour) in enumerate(closing, len(bars)):
        names.append(name)
        layers.append(Ranges("", heights[[at]], floats([low]), floats([high]), colour))
    return Chart(
        "capital",
        tr("Capital, stand-alone and pooled"),
        Axis(tr("Required capital"), "amount"),
        Axis("", categories=tuple(names[::-1])),
        layers,
        note="" if math.isfinite(result.required_alone.value) else tr("An infinite capital is not drawn."),
    )


def _ruin_chart(result: CompanyResult, progress: Progress) -> Chart:
    options, pooled = result.options, result.pooled
    marks = (result.required_alone.value, pooled.required.value, pooled.capital, 5 * pooled.surplus.typical_claim)
    capitals = 1.25 * max(mark for mark in marks if mark < 1e200) * np.linspace(0, 1, 81) ** 2
    curves = []
    shares = capital_shares([s.surplus for s in result.alone], [s.required.value for s in result.alone])
    for at, (position, share) in enumerate(zip(result.alone, shares, strict=True)):
        progress(at / (len(shares) + 1))
        curves.append(ruin_curve(position.surplus, share * capitals, options.horizon, progress.quiet()))
    layers, together = [], curves[0]
    if len(curves) > 1:
        together = ruin_curve(pooled.surplus, capitals, options.horizon, progress.quiet())
        named = len(curves) <= _LINES_NAMED
        for at, (position, curve) in enumerate(zip(result.alone, curves, strict=True)):
            layers.append(Series(position.name if named else "", capitals, curve, "thin", 2 + at if named else "faint"))
        layers.append(Series(tr("At least one line, unpooled"), capitals, any_of(floats(curves)), "dashed", 0))
    layers.append(Series(tr("Pooled"), capitals, together, colour=1))
    return Chart(
        "ruin",
        tr("Ruin, stand-alone and pooled"),
        Axis(tr("Capital of the company"), "amount"),
        Axis(tr("Probability of ruin"), "probability", log=True),
        layers,
        [Marker(tr("Capital"), pooled.capital, key="company.capital"), Marker(tr("Target"), options.target, "y")],
        tr("Each thin curve is one line alone, with its share of the capital.") if len(curves) > 1 else "",
    )


def _capital_table(result: CompanyResult) -> Table:
    def row(name: Label, required: BoundedValue, capital: float, probability: BoundedValue) -> list[Cell]:
        return [
            name,
            _shown(required, "amount"),
            _shown(BoundedValue.exactly(capital), "amount"),
            _shown(probability, "probability"),
        ]

    pooled = result.pooled
    rows = [row(pooled.name, pooled.required, pooled.capital, pooled.probability)]
    if len(result.alone) > 1:
        rows.append(row(tr("Stand-alone total"), result.required_alone, pooled.capital, result.any_ruin))
        rows.append([tr("Diversification benefit"), _shown(result.gain, "amount") if result.gain else None, "", ""])
        rows += [row(s.name, s.required, s.capital, s.probability) for s in _by_need(result)]
    columns = [
        Column(tr("Line")),
        Column(tr("Required capital"), "amount", tr("The least capital that meets the ruin target.")),
        Column(tr("Capital held"), "amount", tr("The company's capital, or the line's share of it.")),
        Column(
            tr("Probability of ruin"),
            "probability",
            tr("With the capital held. For the stand-alone total, it is the probability that some line is ruined."),
        ),
    ]
    return Table("capitals", tr("Capital and ruin"), columns, rows, _OWN_TAILS if _has_own_tails(result) else "")


def _line_table(result: CompanyResult) -> Table:
    columns = [
        Column(tr("Line")),
        Column(tr("Claims a year")),
        Column(tr("Mean claim"), "amount"),
        Column(tr("Premium a year"), "amount"),
        Column(tr("Claim size")),
    ]
    rows: list[list[Cell]] = [
        [line.name, line.surplus.rate, line.surplus.law.mean, line.surplus.premium, line.law_title]
        for line in result.lines
    ]
    return Table("lines", tr("The lines"), columns, rows)


def summary(result: CompanyResult) -> Summary:
    """The capital pooled and stand-alone, and what diversification saves, in sentences."""
    options, share = result.options, result.gain_share
    pooled, apart = _shown(result.pooled.required, "amount"), _shown(result.required_alone, "amount")
    if len(result.alone) == 1:
        sentences = [tr("The single line needs a capital of {capital}.", capital=pooled)]
    else:
        sentences = [
            tr("Pooled, the lines need a capital of {pooled}, against {apart} stand-alone.", pooled=pooled, apart=apart)
        ]
        if share and share > 0:
            sentences.append(tr("Diversification saves {share:probability}.", share=share))
        if _has_own_tails(result):
            sentences.append(_OWN_TAILS)
    assumptions = [
        Assumption("company.horizon", tr("Horizon"), horizon_words(options.horizon)),
        Assumption("company.target", tr("Ruin target"), Figure(options.target, "percent")),
    ]
    if options.source == "covers" or any(line.premium is None for line in options.lines):
        assumptions.append(Assumption("company.loading", tr("Loading"), Figure(options.loading, "percent")))
    return Summary(sentences, assumptions=assumptions)


def methods(result: CompanyResult) -> list[Text]:
    """The report's account of the pooled Cramér-Lundberg model, and of each line's claim size."""
    model = tr(
        "Several lines: each is an independent Cramér-Lundberg surplus. Pooled, their rates and premiums add up, and "
        "the claim-size law is their mixture weighted by rate. Ruin {when} is computed exactly.",
        when=horizon_words(result.options.horizon),
    )
    return [model, *(tr("Claims of “{name}”: {law}.", name=line.name, law=line.law_title) for line in result.lines)]
