"""What the section on capital finds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...core.notices import Notice
from ...core.text import Label
from ...core.views import Spread
from ...maths.capital.plan import FAN_LEVELS, Projection, ruin_within
from ...maths.capital.requirement import required_capital
from ...maths.capital.standard_formula import PremiumAndReserveRisk
from ...maths.forecast.risk_measures import Simulated
from ..forecast.result import ForecastResult
from .diversification import Dependence, Diversification
from .options import CapitalOptions
from .plan import Plan
from .position import Position, income_of
from .ranges import Ranges
from .stresses import Stress
from .tornado import Factor
from .variants import GROSS, NET, Outlook


@dataclass(frozen=True, eq=False)
class CapitalResult:
    options: CapitalOptions
    forecast: ForecastResult | None  # None where the lines are typed
    programme: Label | None  # the name of the one in force
    gross: Position
    net: Position  # the gross one where no programme is in force
    lines: Diversification | None
    plan: Plan
    ranges: Ranges
    stresses: tuple[Stress, ...]
    tornado: tuple[Factor, ...]
    standard_formula: PremiumAndReserveRisk | None
    book_ranges: Ranges | None  # of the forecast's book as one line, whatever the headline uses
    notices: tuple[Notice, ...] = ()

    @property
    def views(self) -> tuple[int, ...]:
        return (GROSS,) if self.programme is None else (GROSS, NET)

    @property
    def positions(self) -> tuple[Position, ...]:
        return (self.gross, self.net)[: len(self.views)]

    @property
    def book_required(self) -> float | None:
        """Gross, of the book as one line."""
        return None if self.book_ranges is None else float(self.book_ranges.base.required[GROSS])

    def required_under(self, dependence: Dependence, view: int) -> Simulated:
        risk, income = (dependence.gross, dependence.net)[view], income_of(self.options.premium, dependence.gross)
        return required_capital(risk.by(self.options.measure), income, (self.gross, self.net)[view].placement)

    def required_spread(self, view: int) -> Spread:
        return self.ranges.spread(lambda outlook: outlook.required[view])

    @cached_property
    def ruin_spread(self) -> Spread:
        return self.ranges.spread(self._ruin_with) if self.plan.net.ruin else Spread(None, None)

    def _ruin_with(self, other: Outlook) -> float:
        """The plan's own paths, shifted and stretched to another model's mean and VaR."""
        base, plan, options = self.ranges.base, self.plan, self.options
        if other is base:
            return plan.net.ruin[-1].value
        spreads = [float(outlook.var[NET] - outlook.mean[NET]) for outlook in (other, base)]
        if not all(0 < spread < float("inf") for spread in spreads):
            return float("nan")
        stretch = spreads[0] / spreads[1]
        losses = stretch * plan.losses + (other.mean[NET] - stretch * base.mean[NET]) * plan.volumes[:, None]
        return ruin_within(losses, other.premium_kept[NET] * plan.volumes, options.interest, options.held or 0.0)

    def figures(self) -> Mapping[str, object]:
        options, lines, plan = self.options, self.lines, self.plan
        return {
            "level": options.level,
            "measure": options.measure,
            "basis": options.basis if lines else "book",
            **self.gross.figures(),
            "required_range": _spread_figures(self.required_spread(GROSS)),
            "programme": self.programme,
            "net": None if self.programme is None else self._net_figures(),
            "ruin": [ruin.value for ruin in plan.net.ruin] or None,
            "plan": {
                "growth": plan.growth,
                "inflation": plan.inflation,
                "paths": plan.losses.shape[1],
                "fan_levels": FAN_LEVELS,
                **_projection_figures(plan.net),
                "gross": None if self.programme is None else _projection_figures(plan.gross),
            },
            **(self._line_figures(lines) if lines else {"lines": [], "diversification": None}),
            "models": [self._model_figures(other.title, other.outlook) for other in self.ranges.models],
            "stresses": [_stress_figures(stress) for stress in self.stresses],
            "tornado": [
                {
                    "assumption": factor.key,
                    "lowered": factor.lowered,
                    "raised": factor.raised,
                    "std_error": factor.error,
                }
                for factor in self.tornado
            ],
            "standard_formula": self.standard_formula and _formula_figures(self.standard_formula),
        }

    def _net_figures(self) -> Mapping[str, object]:
        spread = _spread_figures(self.required_spread(NET))
        return {**self.net.figures(), "reinsurance_premium": self.net.placement.upfront, "required_range": spread}

    def _model_figures(self, title: Label, outlook: Outlook) -> Mapping[str, object]:
        return {"model": title, "required": outlook.required[GROSS], "required_net": outlook.required[NET]}

    def _line_figures(self, lines: Diversification) -> Mapping[str, object]:
        measure = self.options.measure
        each = [
            {
                "name": line.name,
                **_with_errors(
                    mean=line.risk.mean,
                    var=line.risk.var,
                    tvar=line.risk.tvar,
                    stand_alone=line.alone(measure),
                    var_share=line.share.var,
                    tvar_share=line.share.tvar if line.has_mean else None,
                    allocated=line.allocated(measure),
                ),
            }
            for line in lines.lines
        ]
        totals = _with_errors(
            stand_alone=lines.apart(measure),
            together=lines.together(measure),
            benefit=lines.benefit(measure),
            var=lines.chosen.gross.var,
            tvar=lines.chosen.gross.tvar,
            required=self.required_under(lines.chosen, GROSS),
        )
        copulas = [
            {"family": one.copula.family, **_with_errors(required=self.required_under(one, GROSS))}
            for one in lines.compared
        ]
        book = {"required_as_one_line": self.book_required}
        return {"lines": each, "diversification": {**totals, **book, "copulas": copulas}}


def _with_errors(**figures: Simulated | None) -> dict[str, object]:
    def part(read: Callable[[Simulated], float]) -> dict[str, object]:
        return {name: figure and read(figure) for name, figure in figures.items()}

    return {**part(lambda figure: figure.value), "std_error": part(lambda figure: figure.error)}


def _spread_figures(spread: Spread) -> Mapping[str, object]:
    return {"samples": spread.parameter, "models": spread.model}


def _projection_figures(projection: Projection) -> Mapping[str, object]:
    series = {"ruin": projection.ruin, "capital": projection.capital}
    return {
        **{name: [year.value for year in years] or None for name, years in series.items()},
        "surplus": projection.fan,
        "std_error": {name: [year.error for year in years] or None for name, years in series.items()},
    }


def _stress_figures(stress: Stress) -> Mapping[str, object]:
    required = _with_errors(
        required=stress.required[GROSS], required_net=stress.required[NET], solvency_ratio=stress.solvency_ratio
    )
    return {"stress": stress.key, "loss": stress.loss[GROSS], "loss_net": stress.loss[NET], **required}


def _formula_figures(formula: PremiumAndReserveRisk) -> Mapping[str, object]:
    segments = [{"segment": segment, "charge": charge} for segment, charge in formula.by_segment.items()]
    return {"charge": formula.charge, "premium_charge": formula.premium_charge, "segments": segments}
