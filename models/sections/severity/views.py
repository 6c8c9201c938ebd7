"""The charts, tables and sentences of the parametric fits."""

import math
from collections.abc import Sequence
from contextlib import suppress

from ...core.figures import Figure
from ...core.notices import Refusal
from ...core.options import options_of
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Cell, Column, Display, Summary, Table
from ...maths.fitting.kaplan_meier import observed_of
from .analysis import SeverityResult
from .assessment import Assessment
from .charts import Overlay
from .options import TITLES
from .use_law import use_law

_LEVELS = (0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999)


def display(result: SeverityResult, progress: Progress) -> Display:
    """The fitted laws drawn over the claims, and the tables of their ranking, parameters, quantiles and p-values."""
    shown = []
    for name in dict.fromkeys(result.options.shown or result.ranking[:3]):
        with suppress(Refusal):
            shown.append(result.assessment(name, progress))
    overlay = Overlay(
        observed_of(result.claims), tr("Claims"), [(one.title_of_figures, one.fit.claim_law) for one in shown]
    )
    charts = []
    for chart in (overlay.survival, overlay.density, overlay.cdf, overlay.qq, overlay.pp):
        progress.check()
        charts.append(chart())
    tables = [_ranking(result), _parameters(result), _quantiles(result, shown)]
    label = tr("Use this law: {law}", law=result.fits[result.best].title)
    tables = [_p_values(result), *tables] if result.p_values else tables
    return Display(charts, tables, actions=[use_law("severity", result.best, label)])


def summary(result: SeverityResult) -> Summary:
    """Which law is best by AIC, and the reporting threshold if there is one."""
    best = result.fits[result.best]
    if len(result.fits) == 1:
        sentence = tr("The {law} law was fitted to the claims.", law=best.title)
    else:
        sentence = tr("Of {count} laws, the best by AIC is {law}.", count=len(result.fits), law=best.title_of_figures)
    threshold = result.claims.truncation
    assumption = Assumption("data.truncation", tr("Reporting threshold"), Figure(threshold, "amount"))
    return Summary([sentence], assumptions=[assumption] if threshold else [])


def methods(result: SeverityResult) -> list[Text]:
    """The report's account of the likelihood, with any truncation and censoring, and of the p-values."""
    used = [tr("Claim-size laws are fitted by maximum likelihood and ranked by AIC (Doucet, 2014, chapter 2).")]
    if result.claims.truncation:
        used.append(tr("Each likelihood is conditional on a claim exceeding the reporting threshold."))
    if observed_of(result.claims).has_capped:
        used.append(
            tr("A capped claim counts by its survival probability; distances are to the Kaplan-Meier estimate.")
        )
    if "champernowne" in result.fits and result.options.champernowne == "quantile_mean":
        used.append(tr("Champernowne's law is fitted by the quantile-and-mean method (Doucet, 2014, section 2.5.3)."))
    if bootstrap := result.options.p_values:
        used.append(
            tr("P-values come from {count:count} simulated samples, each refitted.", count=bootstrap.replicates)
        )
    return used


def _ranking(result: SeverityResult) -> Table:
    columns = [
        Column(tr("Law")),
        Column(tr("Rank"), "plain", tr("By AIC. Read the remarks before trusting the first.")),
        Column(tr("Log-likelihood"), "score", tr("The log-likelihood: higher is better.")),
        Column(
            tr("AIC"), "score", tr("Twice the number of parameters less twice the log-likelihood: lower is better.")
        ),
        Column(tr("BIC"), "score", tr("Like AIC, with a heavier penalty on parameters: lower is better.")),
        Column(
            tr("KS"),
            help=tr("Kolmogorov-Smirnov: the largest gap between the fitted and observed distribution functions."),
        ),
        Column(
            tr("AD"), help=tr("Anderson-Darling: weighs both tails. Claims on the law's lowest amount are left out.")
        ),
    ]
    rows: list[list[Cell]] = []
    for rank, name in enumerate(result.ranking, 1):
        assessed = result.fits[name]
        fit = assessed.fit
        row: list[Cell] = [assessed.title, rank, fit.loglik, fit.aic, fit.bic]
        row += result.distances[name]
        rows.append([*row, tr("{remarks}", remarks=assessed.remarks)])
    rows += [[TITLES[name], *[None] * (len(columns) - 1), tr("not fitted")] for name in result.failures]
    actions = [*(use_law("severity", name) for name in result.ranking), *[None] * len(result.failures)]
    return Table("ranking", tr("Ranking"), [*columns, Column(tr("Remarks"))], rows, actions=actions)


def _p_values(result: SeverityResult) -> Table:
    explained = tr("The share of simulated samples that fit at least as badly. Below 0.05, the law is rejected.")
    columns = [Column(tr("Law")), Column(tr("KS")), Column(tr("p (KS)"), help=explained)]
    columns += [Column(tr("AD")), Column(tr("p (AD)"), help=explained)]
    rows: list[list[Cell]] = []
    for name in result.ranking:
        (ks, ad), tested = result.distances[name], result.p_values[name]
        rows.append([result.fits[name].title_of_figures, ks, tested.ks, ad, tested.ad])
    return Table("p_values", tr("Bootstrap p-values"), columns, rows)


def _parameters(result: SeverityResult) -> Table:
    rows: list[list[Cell]] = []
    for name in result.ranking:
        assessed = result.fits[name]
        law = assessed.fit.limit or assessed.fit.law
        for parameter in options_of(type(law)):
            error = assessed.errors.get(parameter.name)
            estimate = Figure(getattr(law, parameter.name), parameter.meta.kind)
            rows.append([assessed.title_of_figures, parameter.meta.label, estimate, error])
    columns = [
        Column(tr("Law")),
        Column(tr("Parameter")),
        Column(tr("Estimate")),
        Column(
            tr("Standard error"),
            help=tr("There is none at a boundary, or for a parameter that is taken directly from the claims."),
        ),
    ]
    note = tr("The parameters describe all losses, those below the reporting threshold included.")
    return Table("parameters", tr("Parameters"), columns, rows, note if result.claims.truncation else "")


def _quantiles(result: SeverityResult, shown: Sequence[Assessment]) -> Table:
    observed = observed_of(result.claims)
    laws = [assessed.fit.claim_law for assessed in shown]
    mean = None if observed.has_capped else float(result.claims.amounts.mean())
    rows: list[list[Cell]] = [[tr("Mean"), mean, *(law.mean for law in laws)]]
    for level, seen in zip(_LEVELS, observed.quantile(_LEVELS).tolist(), strict=True):
        is_seen = not math.isnan(seen) and observed.count * (1 - level) >= 0.999
        rows.append(
            [Figure(level, "percent"), seen if is_seen else None, *(float(law.quantile(level)) for law in laws)]
        )
    columns = [
        Column(tr("Level")),
        Column(tr("Claims"), "amount"),
        *(Column(one.title_of_figures, "amount") for one in shown),
    ]
    return Table("quantiles", tr("Mean and quantiles"), columns, rows)
