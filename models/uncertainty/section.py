"""The section "uncertainty"."""

from dataclasses import dataclass, replace

import numpy as np

from ..collective.summary import summary as loss_summary
from ..core.notices import Notice, Refusal, Remedy
from ..core.progress import Progress
from ..core.text import tr
from ..core.views import Column, Display, Headline, Spread, Summary, Table
from ..ruin.summary import summary as ruin_summary
from ..section import Inputs, Section
from .chain import Chain, Figures
from .options import UncertaintyOptions


@dataclass(frozen=True, eq=False)
class UncertaintyResult:
    headlines: list[Headline]
    lower: Figures
    upper: Figures
    failed: int
    notices: tuple[Notice, ...]

    def figures(self) -> dict[str, object]:
        ends = {
            name: [{"lower": low, "upper": high} for low, high in zip(lows, highs, strict=True)]
            for name, lows, highs in zip(Figures._fields, self.lower, self.upper, strict=True)
        }
        single = {name: next(iter(ends[name]), None) for name in ("mean", "ruin_probability", "required_capital")}
        return {"var": ends["var"], "tvar": ends["tvar"], **single, "failed": self.failed}


def run(inputs: Inputs, options: UncertaintyOptions, progress: Progress) -> UncertaintyResult:
    chain, claims, rng = Chain(inputs), inputs.claims, np.random.default_rng(options.seed)
    loss, ruin = chain.collective, chain.ruin
    if not (loss or ruin):
        message = tr("There is no figure to put an error on: compute the yearly loss or ruin first.")
        raise Refusal(message, "uncertainty", (Remedy(tr("Add the yearly loss"), {"collective.view": "gross"}),))
    found = []
    for done in range(options.replicates):
        progress(done / options.replicates)
        sample = claims.take(rng.integers(len(claims), size=rng.poisson(len(claims))))
        factor = len(sample) / len(claims)
        try:
            model = chain.with_laws(chain.refitted(sample, progress.quiet()))
            if loss and loss.options.frequency.needs_data:
                model = model._replace(counts=loss.counts.scaled(factor))
            if ruin and model.surplus and ruin.options.rate is None:
                model = model._replace(surplus=replace(model.surplus, rate=model.surplus.rate * factor))
            found.append(chain.figures(model, progress.quiet()))
        except (Refusal, ArithmeticError, ValueError):
            continue
    if not found:
        raise Refusal(tr("No replicate could be refitted: give more claims."), "uncertainty")
    shares = ((1 - options.level) / 2, (1 + options.level) / 2)
    lower, upper = (
        Figures(*(np.quantile(column, share, axis=0, method="inverted_cdf") for column in zip(*found, strict=True)))
        for share in shares
    )
    failed = options.replicates - len(found)
    notices = (Notice("failed_replicates", tr("{count:count} replicates failed.", count=failed)),) if failed else ()
    headlines = [*(loss_summary(loss).headlines if loss else ()), *(ruin_summary(ruin).headlines if ruin else ())]
    return UncertaintyResult(headlines, lower, upper, failed, notices)


def display(result: UncertaintyResult, progress: Progress) -> Display:
    rows = [(one.label, one.value, result.lower.at(one.key), result.upper.at(one.key)) for one in result.headlines]
    columns = [Column(title) for title in (tr("Figure"), tr("Value"), tr("From"), tr("To"))]
    return Display(tables=[Table("errors", tr("Errors of the figures"), columns, rows)])


def summary(result: UncertaintyResult) -> Summary:
    keys = [headline.key for headline in result.headlines]
    return Summary(spreads={key: Spread((result.lower.at(key), result.upper.at(key)), None) for key in keys})


SECTION = Section(
    UncertaintyOptions,
    needs=lambda options: {"data"},
    run=run,
    display=display,
    summary=summary,
    methods=lambda result: [],
    uses=frozenset({"collective", "ruin"}),
    costly=lambda options: True,
)
