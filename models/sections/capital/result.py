"""What the section on capital finds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ...book.company import Company
from ...book.diversification import Dependence, Diversification
from ...book.fitting import FittedBook
from ...book.plan import Plan
from ...book.position import Position, income_of
from ...book.ranges import CredibleRanges, OtherModel
from ...book.sensitivities import Sensitivity
from ...book.stresses import Stress
from ...book.variants import GROSS, NET
from ...core.notices import Notice
from ...core.text import Label
from ...core.views import Spread
from ...maths.capital.plan import FAN_LEVELS, Projection
from ...maths.capital.requirement import required_capital
from ...maths.capital.standard_formula import PremiumAndReserveRisk
from ...maths.capital.yearly_sums import YearlySums
from ...maths.forecast.risk_measures import Simulated
from ..forecast.result import ForecastResult
from .lines import NamedLines
from .options import CapitalOptions
from .words import model_name


@dataclass(frozen=True, eq=False)
class CapitalResult:
    """The required capital, gross and net, with those of the further parts that have been computed so far."""

    options: CapitalOptions
    forecast: ForecastResult | None  # None where the lines are typed
    programme: Label | None  # the name of the one in force
    company: Company  # that of the headline
    years: YearlySums
    gross: Position
    net: Position  # the gross one where no programme is in force
    book: tuple[Position, Position] | None  # of the forecast's book as one line, whatever the headline uses
    standard_formula: PremiumAndReserveRisk | None
    named_lines: NamedLines | None = None
    lines: Diversification | None = None
    plan: Plan | None = None
    stresses: tuple[Stress, ...] = ()
    tornado: tuple[Sensitivity, ...] = ()
    ranges: CredibleRanges | None = None
    book_ranges: CredibleRanges | None = None
    notices: tuple[Notice, ...] = ()

    @property
    def whole(self) -> FittedBook | None:
        """The forecast's book; None where the lines are typed."""
        return self.forecast.fitted if self.forecast else None

    @property
    def line_names(self) -> tuple[Label, ...]:
        return self.named_lines.names if self.named_lines else ()

    @property
    def may_have_lines(self) -> bool:
        """Whether there are several lines or, until that is known, several covers."""
        claims = self.forecast.claims if self.forecast else None
        return len(self.line_names if self.named_lines or claims is None else claims.segment_names) > 1

    @property
    def has_ranges(self) -> bool:
        """Whether other samples or other models have given a range for the capital."""
        return bool(self.ranges and (self.ranges.samples or self.ranges.models))

    @property
    def views(self) -> tuple[int, ...]:
        """The views to show: gross, and net too if a programme is in force."""
        return (GROSS,) if self.programme is None else (GROSS, NET)

    @property
    def positions(self) -> tuple[Position, ...]:
        """The capital position in each of the `views`."""
        return (self.gross, self.net)[: len(self.views)]

    @property
    def book_required(self) -> float | None:
        """The gross required capital of the book as one line; None where the lines are typed."""
        return self.book and self.book[GROSS].required.value

    def required_under(self, dependence: Dependence, view: int) -> Simulated:
        """The required capital, gross or net, with the lines joined by the copula of `dependence`."""
        risk, income = (dependence.gross, dependence.net)[view], income_of(self.options.premium, dependence.gross)
        return required_capital(risk.by(self.options.measure), income, (self.gross, self.net)[view].placement)

    def required_spread(self, view: int) -> Spread:
        """The ranges of the required capital, gross or net."""
        return Spread(*self.ranges.ends(lambda figures: figures.required[view])) if self.ranges else Spread(None, None)

    def figures(self) -> Mapping[str, object]:
        """The capital, gross and net, with its lines, plan, stresses and ranges, as a study prints them."""
        options, lines, plan = self.options, self.lines, self.plan
        assert plan and self.ranges, "figures are printed once every part is computed"
        return {
            "level": options.level,
            "measure": options.measure,
            "basis": options.basis if lines else "book",
            **_position_figures(self.gross),
            "required_range": _spread_figures(self.required_spread(GROSS)),
            "programme": self.programme,
            "net": None if self.programme is None else self._net_figures(),
            "ruin": [ruin.value for ruin in plan.net.ruin] or None,
            "plan": {
                "growth": plan.settings.growth,
                "inflation": plan.settings.inflation,
                "paths": plan.losses.shape[1],
                "fan_levels": FAN_LEVELS,
                **_projection_figures(plan.net),
                "gross": None if self.programme is None else _projection_figures(plan.gross),
            },
            **(self._line_figures(lines) if lines else {"lines": [], "diversification": None}),
            "models": [_model_figures(other) for other in self.ranges.models],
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
        return {
            **_position_figures(self.net),
            "reinsurance_premium": self.net.placement.upfront,
            "required_range": spread,
        }

    def _line_figures(self, lines: Diversification) -> Mapping[str, object]:
        measure = self.options.measure
        each = [
            {
                "name": name,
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
            for name, line in zip(self.line_names, lines.lines, strict=True)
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


def _position_figures(position: Position) -> dict[str, object]:
    simulated = _with_errors(
        mean=position.risk.mean,
        var=position.risk.var,
        tvar=position.risk.tvar,
        required=position.required,
        loss_probability=position.loss_chance,
        solvency_ratio=position.solvency_ratio,
    )
    return {**simulated, "expected_result": position.expected_result, "loss_ratio": position.loss_ratio}


def _model_figures(other: OtherModel) -> Mapping[str, object]:
    required = other.figures.required
    return {"model": model_name(other), "required": required[GROSS], "required_net": required[NET]}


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
