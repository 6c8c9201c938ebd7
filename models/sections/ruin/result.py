"""What the ruin simulator finds."""

import math
from dataclasses import dataclass

from ...core.notices import Notice
from ...core.text import tr
from ...maths.ruin.bounded_value import BoundedValue
from ...maths.ruin.monte_carlo.simulation import Simulation
from ...maths.ruin.surplus import Surplus
from ...maths.ruin.terminal_deficit import TerminalDeficit
from .options import RuinOptions
from .portfolio import RiskProcess

METHODS = {
    "certain": tr("Certain ruin"),
    "closed_form": tr("Closed form"),
    "fft": tr("Pollaczek-Khinchine formula"),
    "laplace": tr("Laplace inversion"),
    "seal": tr("Seal's formula"),
    "mixed_poisson": tr("Average over the claim rate"),
    "monte_carlo": tr("Crude simulation"),
    "record_lows": tr("Simulated ladder heights"),
    "esscher": tr("Esscher sampling"),
    "conditional": tr("Conditional simulation"),
}


@dataclass(frozen=True, eq=False)
class RuinResult:
    """The probability of ruin, the required capital and premium, and the adjustment coefficient.

    The exact figures are always computed; a `simulation` takes the place of the probabilities that it gives.
    """

    options: RuinOptions  # as applied
    portfolio: RiskProcess
    capital: float  # where none is held, the required one, at which the charts are drawn
    exact: BoundedValue
    exact_method: str
    required: BoundedValue
    required_premium: float | None
    terminal: TerminalDeficit | None
    adjustment_coefficient: float | None
    simulation: Simulation | None = None
    notices: tuple[Notice, ...] = ()

    @property
    def surplus(self) -> Surplus:
        return self.portfolio.surplus

    @property
    def holds_capital(self) -> bool:
        """Whether there is a capital to give a probability of ruin for. If not, only the required one is reported."""
        return self.portfolio.capital is not None

    @property
    def method(self) -> str:
        return self.simulation.method if self.simulation else self.exact_method

    @property
    def ruin(self) -> BoundedValue:
        """The simulated probability with its interval where some path was ruined; otherwise the exact one."""
        estimate = self.simulation.ruin if self.simulation else None
        if estimate is None or estimate.probability is None:
            return self.exact
        return BoundedValue(estimate.probability, *estimate.interval, estimate.std_error or 0.0)

    @property
    def probability(self) -> float:
        return self.ruin.value

    @property
    def required_capital(self) -> float:
        return self.required.value

    @property
    def loading(self) -> float:
        """The premium's margin over the expected claims, as a share of them: typed, or implied by the premium."""
        options = self.options
        return options.loading if options.pricing == "loading" and not options.follow else self.surplus.loading

    @property
    def required_loading(self) -> float | None:
        """The loading that meets the ruin target; None without a required premium or a finite mean claim."""
        if self.required_premium is None or math.isinf(self.surplus.expected_claims):
            return None
        return self.required_premium / self.surplus.expected_claims - 1

    def figures(self) -> dict[str, object]:
        """The probability of ruin, what meets the target, and the model's parameters, as a study prints them."""
        estimate = self.simulation.ruin if self.simulation else None
        lower, upper = estimate.interval if estimate else self.exact.bounds
        ruin = {
            "probability": estimate.probability if estimate else self.exact.value,
            "lower": lower,
            "upper": upper,
            "std_error": estimate.std_error if estimate else None,
            "exact": self.exact.value,
        }
        mixing = self.surplus.mixing
        return {
            "method": self.method,
            **(ruin if self.holds_capital else dict.fromkeys(ruin)),
            "terminal": self._terminal_figures(),
            "adjustment_coefficient": self.adjustment_coefficient,
            "required_capital": self.required.value,
            "required_capital_lower": self.required.lower,
            "required_capital_upper": self.required.upper,
            "required_premium": self.required_premium,
            "required_loading": self.required_loading,
            "rate": self.surplus.rate,
            "rate_spread": math.sqrt(mixing.variance) if mixing else 0.0,
            "premium": self.surplus.premium,
            "loading": self.loading,
            "capital": self.portfolio.capital,
        }

    def _terminal_figures(self) -> dict[str, float | None]:
        if self.simulation and (estimate := self.simulation.terminal):
            return {"probability": estimate.probability, "std_error": estimate.std_error}
        return {"probability": self.terminal.probability if self.terminal else None, "std_error": None}
