"""Hands the options to the book's engine: for the headline, then for each further part."""

from dataclasses import replace

from ...book.company import Company, joint_years
from ...book.diversification import diversify
from ...book.fitting import FittedBook
from ...book.plan import PlanSettings, forecast_rates, project_plan
from ...book.position import book_years, positions
from ...book.ranges import credible_ranges
from ...book.sensitivities import sensitivities
from ...book.settings import HEADLINE_LEVEL
from ...book.stresses import StressSettings, stress_tests
from ...book.variants import Variants
from ...core.notices import Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...maths.capital.copulas import INDEPENDENT
from ...maths.capital.standard_formula import Volumes, premium_and_reserve_risk
from ...maths.reinsurance.settlement import NO_REINSURANCE, Placement
from ..contract import Inputs, Part
from ..forecast.result import ForecastResult
from ..reinsurance.result import ReinsuranceResult
from .lines import lines_of
from .notices import with_notices
from .options import CapitalOptions
from .result import CapitalResult


def run(inputs: Inputs, options: CapitalOptions, progress: Progress) -> CapitalResult:
    """The headline: the capital that one year requires, gross and net."""
    forecast = None if options.basis == "typed" else inputs.get(ForecastResult)
    reinsurance, cache = inputs.find(ReinsuranceResult), inputs.cache
    programme = reinsurance and reinsurance.in_force
    placement = programme.placement if programme else NO_REINSURANCE
    whole = forecast.fitted if forecast else None
    named = lines_of(inputs, options, whole, progress.part(0, 0.2)) if options.is_of_lines else None
    book = None
    if forecast:
        company = _company((forecast.fitted,), placement, options)
        if not (named and named.books):
            _check_mean(company, options)
        highest = max((*forecast.options.levels, HEADLINE_LEVEL))
        years = book_years(company, forecast.years, highest, cache, progress)
        found = book = positions(company, options, years, cache=cache)
    if named and named.books:
        company = _company(named.books, placement, options)
        _check_mean(company, options)
        years = joint_years(company, cache, progress.part(0.2, 1))
        found = positions(company, options, years, cache=cache)
    volumes = [Volumes(row.segment, row.premium, row.reserve, row.np_factor) for row in options.standard_formula]
    formula = premium_and_reserve_risk(volumes) if volumes else None
    name = programme.name if programme else None
    return with_notices(CapitalResult(options, forecast, name, company, years, *found, book, formula, named), inputs)


def _add_lines(inputs: Inputs, result: CapitalResult, progress: Progress) -> CapitalResult:
    whole, options = result.whole, result.options
    named = result.named_lines or lines_of(inputs, options, whole, progress.part(0, 0.2))
    lines = None
    if named.books:
        lines = diversify(_company(named.books, result.net.placement, options), inputs.cache, progress.part(0.2, 1))
    return with_notices(replace(result, named_lines=named, lines=lines), inputs)


def _add_plan(inputs: Inputs, result: CapitalResult, progress: Progress) -> CapitalResult:
    options = result.options
    growth, inflation = forecast_rates(result.forecast.fitted) if result.forecast else (0.0, 0.0)
    growth = growth if options.growth is None else options.growth
    inflation = inflation if options.inflation is None else options.inflation
    settings = PlanSettings(options.years, options.interest, growth, inflation, options.target)
    plan = project_plan(result.company, (result.gross, result.net), settings, cache=inputs.cache, progress=progress)
    return with_notices(replace(result, plan=plan), inputs)


def _add_sensitivities(inputs: Inputs, result: CapitalResult, progress: Progress) -> CapitalResult:
    options, variants = result.options, _variants(inputs, result, progress)
    sizes = StressSettings(options.stress_inflation, options.stress_claims, options.stress_tail, options.large_claim)
    stresses = tuple(stress_tests(variants, result.years, sizes, result.whole))
    return replace(result, stresses=stresses, tornado=sensitivities(variants, result.lines, progress))


def _add_ranges(inputs: Inputs, result: CapitalResult, progress: Progress) -> CapitalResult:
    variants, resamples = _variants(inputs, result, progress), result.options.resamples
    ranges = of_book = credible_ranges(variants, resamples, progress)
    if result.book and result.book[0] is not result.gross:
        of_book = credible_ranges(replace(variants, positions=result.book), resamples, progress.quiet())
    return with_notices(replace(result, ranges=ranges, book_ranges=result.book and of_book), inputs)


PARTS = (
    Part(tr("Lines"), _add_lines),
    Part(tr("Plan"), _add_plan),
    Part(tr("Sensitivities"), _add_sensitivities),
    Part(tr("Credible range"), _add_ranges),
)


def _company(lines: tuple[FittedBook, ...], placement: Placement, options: CapitalOptions) -> Company:
    copula = options.copula.copula if len(lines) > 1 else INDEPENDENT
    return Company(lines, placement, copula, options.level, options.measure, options.paths, options.seed)


def _variants(inputs: Inputs, result: CapitalResult, progress: Progress) -> Variants:
    """Those of a file's covers are the whole book's, in proportion: each cover would cost a refit."""
    company = result.company
    if result.forecast:
        company = _company((result.forecast.fitted,), company.placement, result.options)
    return Variants(company, (result.gross, result.net), inputs.cache, progress.quiet())


def _check_mean(company: Company, options: CapitalOptions) -> None:
    if company.has_finite_mean:
        return
    if options.measure == "tvar":
        message = tr("The claims have no finite mean, so the TVaR is infinite: set a claim limit, or take the VaR.")
        raise Refusal(message, "capital.measure", (Remedy(tr("Take the VaR"), {"capital.measure": "var"}),))
    if options.premium is None:
        message = tr("The claims have no finite mean to stand for the premium: give the premium, or set a claim limit.")
        raise Refusal(message, "capital.premium")
