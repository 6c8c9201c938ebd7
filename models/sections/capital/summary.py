"""Capital in words: for the overview and for the report."""

from collections.abc import Iterator

from ...book.plan import Plan
from ...book.ranges import COVERAGE
from ...book.variants import GROSS, NET, CapitalFigures
from ...core.figures import Figure, Headline, Kind
from ...core.text import Text, tr, trn
from ...core.views import Assumption, Spread, Summary
from ...maths.forecast.risk_measures import Simulated
from .result import CapitalResult
from .words import copula_name, measure_name, rough, share, shown


def summary(result: CapitalResult) -> Summary:
    """The required capital in sentences and headline figures, with its assumptions and its ranges."""
    headlines = {headline.key: headline for headline in _headlines(result)}
    sentences = list(_sentences(result, headlines))
    return Summary(sentences, list(headlines.values()), list(_assumptions(result)), _spreads(result))


def _headlines(result: CapitalResult) -> Iterator[Headline]:
    def headline(key: str, label: Text, figure: Simulated, kind: Kind = "amount") -> Headline:
        return Headline(f"capital.{key}", label, figure.value, kind, figure.bounds)

    measure, view = measure_name(result.options), (tr("gross"), tr("net"))[result.views[-1]]
    yield headline("required", tr("Required capital, {measure}, gross", measure=measure), result.gross.required)
    if result.programme is not None:
        yield headline("required_net", tr("Required capital, {measure}, net", measure=measure), result.net.required)
    if ratio := result.net.solvency_ratio:
        yield headline("solvency_ratio", tr("Solvency ratio, {view}", view=view), ratio, "percent")
    if result.plan and (ruin := result.plan.net.ruin):
        label = trn("Ruin within {n} year, {view}", "Ruin within {n} years, {view}", n=len(ruin), view=view)
        yield headline("ruin", label, ruin[-1], "probability")


def _sentences(result: CapitalResult, headlines: dict[str, Headline]) -> Iterator[Text]:
    options, net = result.options, result.net
    measure, gross = measure_name(options), headlines["capital.required"]
    if result.programme is None:
        yield tr("One year at the {measure} requires a capital of {gross}.", measure=measure, gross=gross)
    else:
        yield tr(
            "One year at the {measure} requires a capital of {gross} gross, and {net} net of “{programme}”.",
            measure=measure,
            gross=gross,
            net=headlines["capital.required_net"],
            programme=result.programme,
        )
    if net.expected_result is not None and net.loss_ratio is not None and net.loss_chance:
        yield tr(
            "The expected result is {result}, for a loss ratio of {ratio}; the chance of a loss is {chance}.",
            result=rough(net.expected_result),
            ratio=share(net.loss_ratio),
            chance=rough(net.loss_chance.value, "probability"),
        )
    if ratio := headlines.get("capital.solvency_ratio"):
        yield tr("The capital held gives a solvency ratio of {ratio}.", ratio=ratio)
    if result.plan:
        yield from _of_the_plan(result.plan, headlines)
    if formula := result.standard_formula:
        yield tr(
            "As a yardstick, the standard formula charges {charge} for premium and reserve risk.",
            charge=Figure(formula.charge, "short", formula.charge / 100),
        )


def _of_the_plan(whole: Plan, headlines: dict[str, Headline]) -> Iterator[Text]:
    plan, options = whole.net, whole.settings
    years = trn("{n} year", "{n} years", n=options.years)
    if not plan.ruin:
        yield tr("How much capital is held? Give it to see the solvency ratio and the probability of ruin.")
    elif plan.ruin[-1].value:
        yield tr("The probability of ruin within {years} is {ruin}.", years=years, ruin=headlines["capital.ruin"])
    else:
        bound = rough(plan.ruin[-1].upper, "probability")
        yield tr("The probability of ruin within {years} is below {bound}.", years=years, bound=bound)
    yield tr(
        "Keeping ruin within {years} to {target:percent} takes a capital of {capital}.",
        years=years,
        target=options.target,
        capital=shown(plan.capital[-1]),
    )


def _assumptions(result: CapitalResult) -> Iterator[Assumption]:
    options, plan = result.options, result.plan
    premium = tr("{premium}, assumed: the expected loss", premium=shown(result.gross.income))
    yield Assumption(
        "capital.premium", tr("Premium"), premium if options.premium is None else Figure(options.premium, "amount")
    )
    held = tr("Not given") if options.held is None else Figure(options.held, "amount")
    yield Assumption("capital.held", tr("Capital held"), held)
    if result.lines and result.lines.compared:
        yield Assumption("capital.copula", tr("Dependence"), copula_name(result.lines.chosen.copula))
    yield Assumption("capital.interest", tr("Interest"), Figure(options.interest, "percent"))
    if plan and options.years > 1:
        yield Assumption("capital.growth", tr("Growth"), share(plan.settings.growth))
        yield Assumption("capital.inflation", tr("Inflation"), share(plan.settings.inflation))


def _spreads(result: CapitalResult) -> dict[str, Spread]:
    ranges, held, plan = result.ranges, result.options.held, result.plan
    if ranges is None:
        return {}
    spreads = {"capital.required": result.required_spread(GROSS)}
    if result.programme is not None:
        spreads["capital.required_net"] = result.required_spread(NET)
    if held is not None and plan:

        def ratio(figures: CapitalFigures) -> float:
            return held / figures.required[NET] if figures.required[NET] > 0 else float("nan")

        spreads["capital.solvency_ratio"] = Spread(*ranges.ends(ratio))
        spreads["capital.ruin"] = Spread(*ranges.ruin_ends(plan, held))
    if book := result.book_ranges:
        spreads["forecast.mean"] = Spread(*book.ends(lambda figures: figures.mean[GROSS]))
        spreads["forecast.var"] = Spread(*book.ends(lambda figures: figures.var[GROSS]))
    if book and result.programme is not None:
        spreads["reinsurance.net_mean"] = Spread(*book.ends(lambda figures: figures.mean[NET]))
        spreads["reinsurance.net_var"] = Spread(*book.ends(lambda figures: figures.var[NET]))
    return spreads


def methods(result: CapitalResult) -> Iterator[Text]:
    """The report's account of the capital, and of the copula, plan, ranges and standard formula where used."""
    options, lines, ranges = result.options, result.lines, result.ranges
    yield tr(
        "The required capital is the {measure} of next year's loss, from {count:count} simulated years, plus the "
        "reinsurance premiums, less the premium. It covers the claims of that year alone, at their final cost.",
        measure=measure_name(options),
        count=len(result.gross.losses.yearly),
    )
    if lines and lines.compared:
        yield tr(
            "Each line's {count:count} years are reordered to follow a copula (Iman and Conover, 1982): {copula}. "
            "Capital is shared by Euler's rule (Tasche, 2008).",
            count=lines.years,
            copula=copula_name(lines.chosen.copula),
        )
    if result.plan:
        yield tr(
            "In each year of the plan the premium is added to the surplus, both earn interest, and the year's claims "
            "are taken off. Ruin is checked at year ends, on {count:count} paths with the seed {seed}.",
            count=result.plan.losses.shape[1],
            seed=options.seed,
        )
    if ranges and ranges.samples:
        yield tr(
            "The range for other samples holds {coverage:percent} of the figures from {count:count} resamples of the "
            "claims, each with its whole forecast refitted. The range for other models is no confidence interval.",
            coverage=COVERAGE,
            count=len(ranges.samples),
        )
    if result.standard_formula:
        yield tr(
            "The standard formula's premium and reserve risk follows Delegated Regulation (EU) 2015/35, Articles 115 "
            "to 117, as amended by 2019/981, before geographical diversification."
        )
