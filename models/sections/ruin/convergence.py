"""The chart of a simulation as it settles."""

import math

from ...core.arrays import floats
from ...core.text import tr
from ...core.views import Axis, Band, Chart, Series
from ...maths.ruin.monte_carlo.sample_mean import LEVEL
from ...maths.ruin.monte_carlo.simulation import Simulation
from .result import METHODS


def convergence_chart(simulation: Simulation, exact: float, planned: int) -> Chart:
    """The simulated probability of ruin and its interval as the paths add up, against the `exact` one."""
    history = simulation.history
    paths = floats([estimate.paths for estimate in history])
    low, high = floats([estimate.interval for estimate in history]).T
    estimates = floats([estimate.probability or math.nan for estimate in history])
    first = min(paths[0], planned / 2)
    return Chart(
        "convergence",
        tr("Convergence"),
        Axis(tr("Paths"), "count", log=True),
        Axis(tr("Probability of ruin"), "probability"),
        [
            Band(tr("{level:percent} interval", level=LEVEL), paths, low, high),
            Series(METHODS[simulation.method], paths, estimates, "line" if len(paths) > 1 else "dots"),
            Series(tr("Exact"), floats([first, planned]), floats([exact, exact]), "dashed", "data"),
        ],
    )
