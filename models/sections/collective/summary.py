"""The yearly loss in words: for the summary and for the report."""

import math

from ...core.figures import Figure, Headline
from ...core.text import Text, tr
from ...core.views import Assumption, Summary
from ...maths.aggregate.approximations import APPROXIMATIONS
from ...maths.aggregate.simulation import STANDARD_ERRORS
from ..frequency import count_title
from .options import METHODS, RULES, CollectiveOptions
from .result import CollectiveResult
from .treaty_options import VIEWS, TreatyLayerOptions, TreatyStopLossOptions


def summary(result: CollectiveResult) -> Summary:
    """The mean yearly loss, and its VaR and TVaR at the level nearest 99.5%, with the assumptions behind them."""
    options, shown, at = result.options, result.shown, result.main_level
    subjects = {
        "gross": tr("The gross yearly loss"),
        "ceded": tr("The ceded yearly loss"),
        "net": tr("The net yearly loss"),
    }
    subject = subjects[options.view] if options.treaty.cedes else tr("The yearly loss")
    reach = STANDARD_ERRORS * shown.mean_error + shown.mean_bound if math.isfinite(result.mean) else 0.0
    label = _with_view(tr("Mean yearly loss"), options)
    mean = Headline("mean", label, result.mean, "amount", (result.mean - reach, result.mean + reach))
    headlines = [mean]
    if math.isinf(result.mean):
        sentences = [tr("{subject} has no finite mean.", subject=subject)]
    else:
        sentences = [tr("{subject} averages {mean}.", subject=subject, mean=mean)]
    assumptions = [
        Assumption(f"{options.book_key}.severity", tr("Claim size"), result.law.title),
        Assumption(f"{options.book_key}.frequency", tr("Claim count"), count_title(result.counts)),
    ]
    if at is not None and (value := result.var[at]) is not None and (beyond := result.tvar[at]) is not None:
        level, bounds = options.levels[at], [float(bound[at]) for bound in shown.bounds]
        label = _with_view(tr("VaR {level:percent}", level=level), options)
        var = Headline(f"var.{at}", label, value, "amount", (bounds[0], bounds[1]))
        label = _with_view(tr("TVaR {level:percent}", level=level), options)
        tvar = Headline(f"tvar.{at}", label, beyond, "amount", (bounds[2], bounds[3]))
        headlines += [var, tvar]
        sentences.append(_risk_sentence(level, var, tvar))
        assumptions.append(Assumption("collective.levels", tr("Level"), Figure(level, "percent")))
    if options.treaty.cedes:
        assumptions.append(Assumption("collective.view", tr("View"), VIEWS[options.view]))
        assumptions += _treaty_assumptions(options)
    if options.method != "fft":
        assumptions.append(Assumption("collective.method", tr("Method"), METHODS[options.method]))
    return Summary(sentences, headlines, assumptions)


def _with_view(figure: Text, options: CollectiveOptions) -> Text:
    if not options.treaty.cedes:
        return figure
    return {
        "gross": tr("{figure}, gross", figure=figure),
        "ceded": tr("{figure}, ceded", figure=figure),
        "net": tr("{figure}, net", figure=figure),
    }[options.view]


def _extent(treaty: TreatyLayerOptions | TreatyStopLossOptions) -> Text:
    if treaty.limit is None:
        return tr("unlimited in excess of {retention:amount}", retention=treaty.retention)
    return tr("{limit:amount} in excess of {retention:amount}", limit=treaty.limit, retention=treaty.retention)


def _annual_terms(layer: TreatyLayerOptions) -> list[Assumption]:
    terms = (
        ("annual_deductible", tr("Annual deductible"), layer.annual_deductible),
        ("annual_limit", tr("Annual limit"), layer.annual_limit),
    )
    return [
        Assumption(f"collective.layer.{key}", label, Figure(value, "amount")) for key, label, value in terms if value
    ]


def _treaty_assumptions(options: CollectiveOptions) -> list[Assumption]:
    found = []
    if layer := options.layer:
        found += [
            Assumption("collective.layer.retention", tr("Per-claim layer"), _extent(layer)),
            *_annual_terms(layer),
        ]
    if share := options.quota_share:
        found.append(Assumption("collective.quota_share", tr("Quota share ceded"), Figure(share, "percent")))
    if treaty := options.stop_loss:
        found.append(Assumption("collective.stop_loss.retention", tr("Stop loss"), _extent(treaty)))
    return found


def _risk_sentence(level: float, var: Headline, tvar: Headline) -> Text:
    if math.isinf(tvar.value):
        return tr("In {level:percent} of years it stays within {var} (the VaR).", level=level, var=var)
    return tr(
        "In {level:percent} of years it stays within {var} (the VaR); the other years average {tvar} (the TVaR).",
        level=level,
        var=var,
        tvar=tvar,
    )


def methods(result: CollectiveResult) -> list[Text]:
    """The report's account of the collective model, its numerical method and its reinsurance terms."""
    options = result.options
    found = [
        tr(
            "Collective model (Thérond, 2004), with independent claims. Count: {counts}. Size: {law}.",
            counts=count_title(result.counts),
            law=result.law.title,
        )
    ]
    if options.follow:
        found.append(tr("The claim count and the claim size are those of the forecast of next year."))
    if result.best.exact is not None:
        found.append(
            tr(
                "The law of the total is computed by a tilted Fourier transform, on grids refined until the figures "
                "settle. The bounds of the VaR follow from Hoeffding's and Bennett's inequalities for the rounding "
                "errors, or from rounding the claims down and up."
            )
        )
    if not options.is_automatic and (grid := result.shown.grid):
        found.append(
            tr(
                "The figures shown use the method “{method}”, a step of {step:amount} and the discretisation “{rule}”.",
                method=METHODS[options.method],
                step=grid.step,
                rule=RULES[grid.rule],
            )
        )
    if options.method in APPROXIMATIONS and result.best.exact is not None:
        found.append(tr("The figures shown are those of the approximation “{method}”.", method=METHODS[options.method]))
    if result.years:
        found.append(
            tr("{years:count} years were simulated, with the seed {seed}.", years=result.years, seed=options.seed)
        )
    if any(view.exact is None for view in result.views.values()):
        found.append(
            tr(
                "Simulated means, TVaRs and premiums are checked against the exact laws of the sums inside and outside "
                "the layer, used as control variates. Reductions compare gross and net in the same years."
            )
        )
    return found + _treaty_terms(options)


def _treaty_terms(options: CollectiveOptions) -> list[Text]:
    terms = []
    if layer := options.layer:
        terms.append(tr("Per-claim layer: {extent}.", extent=_extent(layer)))
        terms += [
            tr("{term} of the layer: {amount}.", term=one.label, amount=one.value) for one in _annual_terms(layer)
        ]
    if options.quota_share:
        terms.append(tr("Quota share: {share:percent} of what remains is ceded.", share=options.quota_share))
    if treaty := options.stop_loss:
        terms.append(tr("Stop loss on the net total: {extent}.", extent=_extent(treaty)))
    return terms
