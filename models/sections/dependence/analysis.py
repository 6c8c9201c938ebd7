"""The exact and estimated adjustment coefficients of a series of results."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import Progress
from ...core.text import Text, tr
from ...maths.dependence.arma_fit import ArmaFit, fit_arma, residual_estimate
from ...maths.dependence.diagnostics import autocorrelations, has_trend, looks_heavy_tailed
from ...maths.dependence.estimators import (
    CoefficientEstimate,
    automatic_block,
    block_sums,
    empirical_root,
    is_profitable,
    loss_count,
)
from ...maths.dependence.process import ResultProcess
from ..contract import Inputs
from .history import PeriodResults, claims_history
from .options import DependenceOptions

_NO_COEFFICIENT = "no_adjustment_coefficient"


@dataclass(frozen=True, eq=False)
class DependenceResult:
    """The adjustment coefficient of a series of results: exact for a model, and estimated in three ways."""

    options: DependenceOptions
    series: Floats
    model: ResultProcess | None
    history: PeriodResults | None
    block: int
    exact: float | None
    by_period: CoefficientEstimate | None
    by_block: CoefficientEstimate | None
    by_arma: CoefficientEstimate | None
    fit: ArmaFit | None
    heavy_tail: bool | None  # None where the series is too short to tell
    trend: bool
    notices: tuple[Notice, ...] = ()

    def figures(self) -> dict[str, object]:
        """The exact coefficient, and each estimate with its standard error, as a study prints them."""
        figures: dict[str, object] = {"exact": self.exact}
        for name, found in (("iid", self.by_period), ("block", self.by_block), ("arma", self.by_arma)):
            figures[f"{name}_estimate"] = found and found.value
            figures[f"{name}_std_error"] = found and found.std_error
        return figures | {
            "arma": self.fit and {"ar": self.fit.ar, "ma": self.fit.ma},
            "block": self.block,
            "length": len(self.series),
            "mean": float(self.series.mean()),
        }


def run(inputs: Inputs, options: DependenceOptions, progress: Progress) -> DependenceResult:
    """Estimate the adjustment coefficient from single periods, from sums over blocks, and from a fitted ARMA."""
    model = options.model.process if options.source == "model" else None
    history = claims_history(inputs.claims, options) if options.source == "claims" else None
    if model:
        series = model.simulate(np.random.default_rng(options.seed), options.length, progress.part(0, 0.4))
    else:
        series = history.results if history else floats(options.series)
    block = options.block or automatic_block(series)
    if block > len(series):
        message = tr("A block is longer than the series of {length:count} results: shorten it.", length=len(series))
        raise Refusal(message, "dependence.block", (_automatic_block(),))
    by_period = empirical_root(series)
    progress(0.55)
    by_block = empirical_root(block_sums(series, block))
    progress(0.6)
    fit = fit_arma(series, options.ar_order, options.ma_order, progress)
    progress(0.85)
    result = DependenceResult(
        options,
        series,
        model,
        history,
        block,
        model.coefficient() if model and model.mean < -1e-13 * model.premium else None,
        by_period,
        by_block,
        residual_estimate(series, fit) if by_period and fit and not fit.on_edge else None,
        fit,
        heavy_tail=False if model else looks_heavy_tailed(inputs.claims.amounts if history else series),
        trend=not model and has_trend(series),
    )
    notices = [*(history.notices if history else ()), *_existence_notices(result)]
    if by_period:
        notices += [*_block_notices(result), *_arma_notices(result)]
    return replace(result, notices=tuple(notices))


def _automatic_block() -> Remedy:
    return Remedy(tr("Use the automatic length"), {"dependence.block": None})


def _existence_notices(result: DependenceResult) -> Iterator[Notice]:
    model, series = result.model, result.series
    if model and result.exact is None:
        message = tr(
            "The premium does not exceed the model's expected claims, so ruin is certain and there is no "
            "coefficient, whatever a sample suggests: raise the premium."
        )
        yield from (Notice(_NO_COEFFICIENT, message), Notice("certain_ruin", tr("Ruin is certain."), warning=False))
    elif not is_profitable(series):
        message = tr(
            "The series makes no profit on average, so it has no coefficient: a result is claims less premium, "
            "and their mean must be negative."
        )
        yield Notice(_NO_COEFFICIENT, message)
    elif not loss_count(series):
        message = tr("No period shows a loss, so no coefficient can be estimated: use a longer series.")
        yield Notice(_NO_COEFFICIENT, message)
    if model and result.exact and result.exact > model.domain() * (1 + 1e-9):
        message = tr(
            "The formula overstates safety here: one bad year can ruin the company before later years offset it, "
            "so the probability of ruin falls with capital at a rate of {limit} only.",
            limit=model.domain(),
        )
        yield Notice("coefficient_overstated", message)
    if result.heavy_tail:
        message = tr(
            "The largest amounts look heavy-tailed. A heavy tail has no coefficient, although a sample always gives "
            "one: these estimates then overstate safety."
        )
        yield Notice("heavy_tail", message)
    if result.trend:
        message = tr(
            "The series has a trend, so it is not stationary as the estimates assume: correct it for inflation and "
            "for the size of the portfolio."
        )
        yield Notice("not_stationary", message)


def _block_notices(result: DependenceResult) -> Iterator[Notice]:
    sums = block_sums(result.series, result.block)
    remedies = () if result.options.block is None else (_automatic_block(),)
    if result.by_block is None:
        message = tr(
            "Blocks of length {block:count} give no coefficient, as none shows a loss or they make no profit on "
            "average: shorten them.",
            block=result.block,
        )
        yield Notice(_NO_COEFFICIENT, message, remedies=remedies)
    elif abs(link := float(autocorrelations(sums, 1)[0])) > max(0.025, 2.5 / math.sqrt(len(sums))):
        message = tr(
            "Successive blocks are still correlated ({correlation:score}), which biases the block estimate: "
            "see how it moves with longer blocks.",
            correlation=link,
        )
        yield Notice("short_blocks", message)
    if result.by_block and result.block > max(1.0, math.log(len(sums))):
        message = tr(
            "A block length of {block:count} is long for this series, so the estimate is noisy: it should be below the "
            "logarithm of the number of blocks, {count:count}.",
            block=result.block,
            count=len(sums),
        )
        yield Notice("long_blocks", message, warning=False, remedies=remedies)
    if fragile := tuple(name for name, found in named_estimates(result) if found and found.fragile):
        message = tr(
            "These estimates rest on few losses or a slim margin, and may be wrong by more than their standard "
            "errors: {names}.",
            names=fragile,
        )
        yield Notice("noisy_estimate", message)


def _arma_notices(result: DependenceResult) -> Iterator[Notice]:
    if result.fit is None:
        message = tr("The series is too short for an ARMA of these orders: it needs ten results for each coefficient.")
    elif result.fit.on_edge:
        message = tr("The fitted ARMA is not clearly stationary and invertible, so it gives no estimate.")
    elif result.by_arma is None:
        message = tr("No residual of the fitted ARMA shows a loss, so it gives no estimate.")
    else:
        if result.model and not result.model.is_invertible_arma:
            message = tr("This model is not an invertible ARMA, so the ARMA estimate is only an approximation.")
            yield Notice("arma_approximate", message, warning=False)
        return
    yield Notice("arma_unavailable", message, warning=False)


def named_estimates(result: DependenceResult) -> list[tuple[Text, CoefficientEstimate | None]]:
    """The three estimates with their titles: by blocks, by the fitted ARMA, and ignoring dependence."""
    fit = result.fit
    return [
        (tr("Blocks of length {block:count}", block=result.block), result.by_block),
        (tr("Fitted ARMA({p}, {q})", p=len(fit.ar), q=len(fit.ma)) if fit else tr("Fitted ARMA"), result.by_arma),
        (tr("Ignoring dependence"), result.by_period),
    ]
