"""Names and rounded figures that the charts, the tables and the sentences share."""

from ...book.ranges import OtherModel
from ...book.sensitivities import SHARE, SWING_MULTIPLES, TAIL_SHIFT, TREND_POINTS
from ...book.stresses import Stress
from ...core.figures import Figure, Kind
from ...core.text import Text, tr
from ...maths.capital.copulas import Copula
from ...maths.forecast.risk_measures import Simulated
from ...maths.laws.families.registry import FAMILIES
from .options import COPULAS, MEASURES, CapitalOptions

VIEWS = (tr("Gross"), tr("Net"))
ASSUMPTIONS = {
    "count": tr("Number of claims ±{share:percent}", share=SHARE),
    "size": tr("Claim sizes ±{share:percent}", share=SHARE),
    "tail": tr("Tail shape ξ ±{shift}", shift=TAIL_SHIFT),
    "largest_claim": tr("Largest claim, half or twice"),
    "swings": tr("Yearly swings ±{share:percent}", share=SWING_MULTIPLES[1] - 1),
    "trend": tr("Trends ignored or followed"),
    "count_trend": tr("Count trend ±{points} points", points=round(100 * TREND_POINTS)),
    "size_trend": tr("Size trend ±{points} points", points=round(100 * TREND_POINTS)),
    "dependence": tr("Dependence, none or full"),
}


def shown(figure: Simulated | None, kind: Kind = "short") -> Figure | None:
    """A simulated figure for display, to the digits that its simulation error leaves, and four at most."""
    return None if figure is None else Figure(figure.value, kind, max(figure.error, abs(figure.value) / 1000))


def rough(value: float, kind: Kind = "short") -> Figure:
    """A figure for display, to two or three digits."""
    return Figure(value, kind, abs(value) / 50)


def share(value: float | None) -> Figure | None:
    """A share for display as a percentage, to a tenth of a point."""
    return None if value is None else Figure(value, "percent", 0.001)


def measure_name(options: CapitalOptions) -> Text:
    """The risk measure with its level, such as "VaR 99.5%"."""
    return tr("{measure} {level:percent}", measure=MEASURES[options.measure], level=options.level)


def copula_name(copula: Copula) -> Text:
    """The family of a copula, with its Kendall's τ where that is a choice."""
    if copula.family in ("independent", "comonotonic"):
        return COPULAS[copula.family]
    return tr("{family}, τ = {tau}", family=COPULAS[copula.family], tau=copula.tau)


def stress_name(stress: Stress) -> Text:
    """A stress and its size."""
    size = stress.size
    return {
        "base": tr("Base"),
        "inflation": tr("Claims cost {rise:percent} more", rise=size),
        "more_claims": tr("{rise:percent} more claims", rise=size),
        "heavier_tail": tr("Heavier tail, ξ + {rise}", rise=size),
        "large_claim": tr("One more claim of {amount:short}", amount=size),
        "worst_year": tr("Worst year, {year}, as if now", year=size),
    }[stress.key]


def model_name(other: OtherModel) -> Text:
    """How another model differs from the one in use."""
    if other.sizes is None:
        return tr("No trend") if other.swings is None else tr("Yearly swings × {multiple}", multiple=other.swings)
    if other.sizes.families:
        return FAMILIES[other.sizes.families[0]].title
    threshold = other.sizes.tail.threshold
    return tr("Automatic tail") if threshold is None else tr("Tail above {threshold:amount}", threshold=threshold)
