"""Names and rounded figures that the charts, the tables and the sentences share."""

from ...core.figures import Figure, Kind
from ...core.text import Text, tr
from ...maths.capital.copulas import Copula
from ...maths.forecast.risk_measures import Simulated
from .options import COPULAS, MEASURES, CapitalOptions

VIEWS = (tr("Gross"), tr("Net"))


def shown(figure: Simulated | None, kind: Kind = "short") -> Figure | None:
    """To the digits that its simulation error leaves, and four at most."""
    return None if figure is None else Figure(figure.value, kind, max(figure.error, abs(figure.value) / 1000))


def rough(value: float, kind: Kind = "short") -> Figure:
    """To two or three digits."""
    return Figure(value, kind, abs(value) / 50)


def share(value: float | None) -> Figure | None:
    """To a tenth of a point."""
    return None if value is None else Figure(value, "percent", 0.001)


def measure_name(options: CapitalOptions) -> Text:
    return tr("{measure} {level:percent}", measure=MEASURES[options.measure], level=options.level)


def copula_name(copula: Copula) -> Text:
    if copula.family in ("independent", "comonotonic"):
        return COPULAS[copula.family]
    return tr("{family}, τ = {tau}", family=COPULAS[copula.family], tau=copula.tau)
