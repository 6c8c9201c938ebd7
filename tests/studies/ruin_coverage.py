"""How often the simulated intervals of ruin, and of the adjustment coefficient, hold the exact value.

    python -m tests.studies.ruin_coverage [--seeds N] [--paths N]

The simulator is the one that the ruin section chooses. Each capital is the one whose exact probability of ruin is the
figure in the heading, with 10 claims a year and a loading of 50%.
"""

import argparse

import numpy as np

from models.core.progress import SILENT
from models.maths.aggregate.counts import NegativeBinomial
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.families.weibull import Weibull
from models.maths.laws.layered import limited
from models.maths.ruin.exact import required_capital, ruin_probability
from models.maths.ruin.mixed_poisson import StructureLaw
from models.maths.ruin.monte_carlo.simulation import simulate, simulator_for
from models.maths.ruin.surplus import Surplus
from models.maths.ruin.terminal_deficit import terminal_deficit
from models.sections.contract import Inputs
from models.sections.dependence.analysis import run as estimate_coefficients
from models.sections.dependence.models import Ar1, Independent, Ma1, PoissonAr1
from models.sections.dependence.options import DependenceOptions

LAWS = {
    "Gamma, shape 2": Gamma(2, 1),
    "Weibull, shape 0.7": Weibull(0.7, 1),
    "Weibull, shape 0.4": Weibull(0.4, 1),
    "Lognormal, σ = 1": Lognormal(0, 1),
    "Lognormal, σ = 2": Lognormal(0, 2),
    "Lomax, shape 8": Lomax(8, 1),
    "Lomax, shape 2.5": Lomax(2.5, 1),
    "Lomax, shape 1.3": Lomax(1.3, 1),
    "Lomax, shape 1.3, limited to 100": limited(Lomax(1.3, 1), 100),
    "Lognormal, σ = 1, limited to 1,000": limited(Lognormal(0, 1), 1000),
}
# Method, horizon, probability of ruin, and the size of a negative binomial count.
SETTINGS = {
    "Crude, ultimate, 2%": ("monte_carlo", None, 0.02, None),
    "Crude, one year, 2%": ("monte_carlo", 1.0, 0.02, None),
    "Crude, random rate, 2%": ("monte_carlo", 1.0, 0.02, 4),
    "Rare, ultimate, 5%": ("importance", None, 0.05, None),
    "Rare, ultimate, 1e-3": ("importance", None, 1e-3, None),
    "Rare, ultimate, 1e-6": ("importance", None, 1e-6, None),
    "Rare, one year, 1e-3": ("importance", 1.0, 1e-3, None),
    "Rare, one year, 1e-6": ("importance", 1.0, 1e-6, None),
}
MODELS = {"Independent years": Independent(), "AR(1)": Ar1(), "MA(1)": Ma1(), "Poisson AR(1) counts": PoissonAr1()}


def ruin_coverage(law, method, horizon, probability, size, seeds, paths):
    """The seeds whose interval holds ruin, those for the deficit at the horizon, and the worst miss in standard errors.

    None where nothing is simulated.
    """
    mixing = StructureLaw.of(NegativeBinomial(10, size)) if size else None
    surplus = Surplus(10, law, 1.5 * 10 * law.mean, mixing)
    capital = required_capital(surplus, probability, horizon, width=1).value
    simulator = simulator_for(method, surplus, capital, horizon)
    if simulator is None:
        return None
    exact = ruin_probability(surplus, capital, horizon, width=1).value
    runs = [simulate(simulator, paths, seed, threads=1) for seed in range(seeds)]
    deficit = None
    if runs[0].terminal:
        deficit = _held([run.terminal for run in runs], terminal_deficit(surplus, capital, horizon).probability)
    worst = max(
        abs(run.ruin.probability - exact) / run.ruin.std_error if run.ruin.std_error else np.inf for run in runs
    )
    return _held([run.ruin for run in runs], exact), deficit, worst


def _held(estimates, exact):
    return sum(low <= exact <= high for low, high in (estimate.interval for estimate in estimates))


def coefficient_coverage(model, seeds, length):
    """The seeds on which each estimate is within two standard errors of what it estimates."""
    held = np.zeros(3, dtype=int)
    for seed in range(seeds):
        found = estimate_coefficients(Inputs(), DependenceOptions("model", model, length, seed=seed), SILENT)
        limits = (found.model.block_coefficient(1), found.model.block_coefficient(found.block), found.exact)
        estimates = (found.by_period, found.by_block, found.by_arma)
        held += [abs(one.value - limit) <= 2 * one.std_error for one, limit in zip(estimates, limits, strict=True)]
    return held.tolist()


def _row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--paths", type=int, default=2000)
    arguments = parser.parse_args()
    _row("Claim size", *SETTINGS, "Worst miss")
    _row(*["---"] * (len(SETTINGS) + 2))
    for name, law in LAWS.items():
        found = [ruin_coverage(law, *setting, arguments.seeds, arguments.paths) for setting in SETTINGS.values()]
        cells = ["exact" if one is None else one[0] if one[1] is None else f"{one[0]} ({one[1]})" for one in found]
        _row(name, *cells, f"{max(one[2] for one in found if one):.1f}")
    print()
    _row("Model", "Ignoring dependence", "Blocks", "Fitted ARMA")
    _row(*["---"] * 4)
    for name, model in MODELS.items():
        _row(name, *coefficient_coverage(model, arguments.seeds, 10_000))


if __name__ == "__main__":
    main()
