"""The programmes, priced and set beside the gross book."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...book.settlement import RatedLayer, Sweep
from ...core.notices import Notice
from ...core.text import Label
from ...maths.reinsurance.appraisal import Appraisal, CapitalBasis
from ...maths.reinsurance.pricing import LayerPrice, QuotaPrice
from ...maths.reinsurance.settlement import Placement
from ..forecast.result import ForecastResult
from .options import ReinsuranceOptions


@dataclass(frozen=True, eq=False)
class RatedProgramme:
    """A programme with its price, its net loss and its layers' figures.

    The appraisal's levels are the forecast's, then that of the headline.
    """

    name: Label
    appraisal: Appraisal
    layers: tuple[RatedLayer, ...]

    @property
    def placement(self) -> Placement:
        """The treaties with the premiums paid for them, as the capital and the ruin take them."""
        return self.appraisal.price.placement


@dataclass(frozen=True, eq=False)
class ReinsuranceResult:
    """Each programme priced beside the gross book, and the sweep of one's retention if it was asked for."""

    options: ReinsuranceOptions
    forecast: ForecastResult
    basis: CapitalBasis
    return_levels: Mapping[float, float]  # the claim that is exceeded once in so many years
    gross: Appraisal | None = None  # None without a programme
    programmes: tuple[RatedProgramme, ...] = ()
    sweep: Sweep | None = None
    notices: tuple[Notice, ...] = ()

    @property
    def in_force(self) -> RatedProgramme | None:
        """The programme that the capital and the headline figures are net of, if any."""
        at = self.options.position(self.options.in_force)
        return None if at is None else self.programmes[at]

    @property
    def swept(self) -> int:
        """The position of the programme that the sweep is of."""
        return self.options.position(self.options.sweep) or 0

    def large_claims(self, *periods: int) -> dict[int, float]:
        """The return levels, of those periods that hold enough claims to have one."""
        return {years: self.return_levels[years] for years in periods if self.forecast.book.expected_claims * years > 2}

    def figures(self) -> Mapping[str, object]:
        """Each programme's prices, net loss, cost and capital saved, and the sweep, as a study prints them."""
        gross = self.gross
        if gross is None:
            return {"in_force": None, "programmes": []}
        return {
            "in_force": self.options.in_force,
            "level": self.basis.level,
            "measure": self.basis.measure,
            "gross": {**_loss_figures(gross), "capital": gross.capital},
            "programmes": [self._programme_figures(programme, gross) for programme in self.programmes],
            "sweep": self.sweep and self._sweep_figures(self.sweep, gross),
        }

    def _programme_figures(self, programme: RatedProgramme, gross: Appraisal) -> Mapping[str, object]:
        price = programme.appraisal.price
        return {
            "name": programme.name,
            "layers": [_layer_figures(layer) for layer in programme.layers],
            "quota_share": price.quota_share and _quota_figures(price.quota_share),
            "stop_loss": price.stop_loss and _price_figures(price.stop_loss),
            "expected_recovery": price.expected_recovery,
            "net": _loss_figures(programme.appraisal),
            **self._trade_off(programme.appraisal, gross),
        }

    def _trade_off(self, appraisal: Appraisal, gross: Appraisal) -> dict[str, object]:
        saved, error = appraisal.saving(gross) or (None, None)
        return {
            "premium": appraisal.price.placement.upfront,
            "cost": appraisal.price.cost,
            "capital": appraisal.capital,
            "capital_saved": saved,
            "cost_per_unit_saved": appraisal.cost_per_unit_saved(gross),
            "total_cost": appraisal.total_cost(self.options.cost_of_capital),
            "std_error": {"cost": appraisal.price.cost_error, "capital": appraisal.risk.error, "capital_saved": error},
        }

    def _sweep_figures(self, sweep: Sweep, gross: Appraisal) -> Mapping[str, object]:
        points = zip(sweep.retentions, sweep.appraisals, strict=True)
        return {
            "points": [{"retention": retention, **self._trade_off(one, gross)} for retention, one in points],
            "without_layers": self._trade_off(sweep.without_layers, gross),
            "cheapest": None if sweep.cheapest is None else sweep.retentions[sweep.cheapest],
        }


def _loss_figures(appraisal: Appraisal) -> dict[str, object]:
    var, tvar = appraisal.var[:-1], appraisal.tvar[:-1]
    return {
        "mean": appraisal.mean.value,
        "var": [one.value for one in var],
        "tvar": [one.value for one in tvar],
        "std_error": {
            "mean": appraisal.mean.error,
            "var": [one.error for one in var],
            "tvar": [one.error for one in tvar],
        },
    }


def _price_figures(price: LayerPrice) -> dict[str, object]:
    return {
        "retention": price.layer.retention,
        "limit": price.layer.limit,
        "expected_recovery": price.expected_recovery,
        "std_error" if price.loss.years else "error": price.error,
        "std": price.deviation,
        "pure_premium": price.pure_premium,
        "premium": price.premium,
        "loading": price.loading,
        "reinstatement_premiums": price.reinstatement_premiums,
        "rate_on_line": price.rate_on_line,
        "payback": price.payback,
        "hit_probability": price.loss.hit,
        "exhaustion_probability": price.loss.exhausted,
    }


def _layer_figures(layer: RatedLayer) -> Mapping[str, object]:
    past = layer.experience
    return {
        **_price_figures(layer.price),
        "burning_cost": past and past.burning_cost,
        "past_claims": past and past.claims,
        "alpha": layer.alpha,
        "past_alpha": past and past.alpha,
    }


def _quota_figures(price: QuotaPrice) -> Mapping[str, object]:
    return {
        "expected_recovery": price.expected_recovery,
        "std_error": price.error,
        "std": price.deviation,
        "premium": price.premium,
        "commission": price.commission,
    }
