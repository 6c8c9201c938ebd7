"""All that the panel shows."""

import math

import numpy as np

from ...core.arrays import Floats, floats
from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import tr, trn
from ...core.views import Axis, Band, Chart, Display, Hint, Marker, Series
from ...maths.ruin.deficit_at_ruin import deficit_at_ruin
from ...maths.ruin.ruin_curve import ruin_curve
from ...maths.ruin.ruin_time import RuinTimes, ruin_times
from ...maths.ruin.sample_paths import PATHS, sample_paths
from .capital_chart import capital_chart
from .convergence import convergence_chart
from .result import RuinResult
from .summary import horizon_words
from .tables import model_table, results_table

_YEARS = tr("Years")
_RUIN_IN_VIEW = 0.8  # with no horizon, the paths run until this share of ruin has come
_BARS = 30


def display(result: RuinResult, progress: Progress) -> Display:
    """Ruin against capital and horizon, sample paths, and the time and the deficit of ruin, with the tables."""
    surplus, options, probability = result.surplus, result.options, result.exact.value
    charts = [convergence_chart(result.simulation, probability, options.paths)] if result.simulation else []
    charts.append(capital_chart(result, progress))
    progress(0.2)
    if probability == 0:
        charts.append(_paths_chart(result, options.horizon or 100 / surplus.rate, progress))
    else:
        ultimate = probability
        if options.horizon is not None and surplus.mixing is None:
            ultimate = float(ruin_curve(surplus, [result.capital])[0])
        times = ruin_times(surplus, result.capital, options.horizon, probability, ultimate, progress)
        progress(0.6)
        charts += [
            _paths_chart(result, options.horizon or times.reaching(_RUIN_IN_VIEW * probability), progress),
            _horizon_chart(result, times, ultimate),
            _time_chart(result, times),
            _deficit_chart(result, progress),
        ]
    return Display(charts, [results_table(result), model_table(result)], _hints(result))


def _hints(result: RuinResult) -> dict[str, Hint]:
    return {
        "ruin.rate": Hint(Figure(result.surplus.rate)),
        "ruin.premium": Hint(Figure(result.surplus.premium, "amount")),
        "ruin.capital": Hint(Figure(result.capital, "amount") if result.holds_capital else tr("Not given")),
    }


def _paths_chart(result: RuinResult, duration: float, progress: Progress) -> Chart:
    paths = sample_paths(result.surplus, result.capital, duration, result.options.seed, progress)
    lowest, low, median, high, highest = paths.fan
    layers: list[Band | Series] = [
        Band(tr("90% of paths"), paths.times, lowest, highest),
        Band("", paths.times, low, high),
        Series(tr("Median"), paths.times, median),
    ]
    if paths.survivors:
        layers.append(Series(tr("Surviving paths"), *_joined(paths.survivors), "thin", "data"))
    if paths.ruined:
        layers.append(Series(tr("Ruined paths"), *_joined(paths.ruined), "thin", "alert"))
        layers.append(Series(tr("Ruin"), paths.ruin_times, np.zeros(len(paths.ruin_times)), "dots", "alert"))
    note = trn(
        "{n:count} of {paths:count} simulated paths is ruined in this time; only a few paths are drawn.",
        "{n:count} of {paths:count} simulated paths are ruined in this time; only a few paths are drawn.",
        n=len(paths.ruin_times),
        paths=PATHS,
    )
    if not paths.all_exact:
        note = tr("{note} After the first 2,000 claims of a path, the small ones are drawn as a sum.", note=note)
    top = max(float(drawn.max()) for drawn in (highest, *(path[1] for path in paths.survivors + paths.ruined)))
    top = top or result.surplus.typical_claim
    return Chart(
        "paths",
        tr("Surplus paths"),
        Axis(_YEARS),
        # One huge claim would otherwise flatten every other path.
        Axis(tr("Surplus"), "amount", span=(max(min(float(lowest.min()), -0.1 * top), -top), 1.05 * top)),
        layers,
        [Marker("", 0.0, "y")],
        note,
    )


def _joined(paths: list[Floats]) -> tuple[Floats, Floats]:
    times, surpluses = np.hstack([np.pad(path, ((0, 0), (0, 1)), constant_values=math.nan) for path in paths])
    return times, surpluses


def _horizon_chart(result: RuinResult, curve: RuinTimes, ultimate: float) -> Chart:
    horizon = result.options.horizon
    shown = curve.probabilities >= 1e-3 * result.exact.value
    shown[:-1] |= shown[1:]
    times, probabilities = curve.times[shown], np.maximum(curve.probabilities[shown], 1e-4 * result.exact.value)
    layers = [Series(tr("Within the horizon"), times, probabilities)]
    if result.surplus.mixing is None:
        layers.append(Series(tr("Ultimate ruin"), times[[0, -1]], floats([ultimate, ultimate]), "dashed", 1))
    marker = Marker(
        tr("Horizon") if horizon else tr("Drag to set a horizon:"), horizon or times[-1], key="ruin.horizon"
    )
    return Chart(
        "horizon",
        tr("Ruin against horizon"),
        Axis(tr("Horizon (years)"), log=True),
        Axis(tr("Probability of ruin"), "probability", log=result.exact.value < ultimate / 30),
        layers,
        [marker],
    )


def _time_chart(result: RuinResult, curve: RuinTimes) -> Chart:
    probability, horizon = result.exact.value, result.options.horizon
    last = min(curve.reaching(0.998 * probability), horizon or math.inf)
    first = min(curve.reaching(0.002 * probability), last * (1 - 1e-6))
    logarithmic = last > 100 * first
    edges = (np.geomspace if logarithmic else np.linspace)(first, last, _BARS + 1)
    median = curve.reaching(probability / 2)
    known = curve.probabilities[-1] >= probability / 2
    return Chart(
        "time",
        tr("Time of ruin"),
        Axis(_YEARS, log=logarithmic),
        Axis(tr("Share of ruins"), "probability"),
        [Series("", edges, np.diff(curve.at(edges)) / probability, "bars")],
        [Marker(tr("Median"), median)] if known else [],
        tr("Half of the ruins come {when}.", when=horizon_words(float(f"{median:.3g}"))) if known else "",
    )


def _deficit_chart(result: RuinResult, progress: Progress) -> Chart:
    amounts, shares = deficit_at_ruin(result.surplus, result.capital, result.options.horizon, progress)
    markers, note = [], tr("How far below zero the surplus falls at the instant of ruin.")
    if shares.size and shares[0] > 0.5 > shares[-1]:
        median = float(f"{np.exp(np.interp(-0.5, -shares, np.log(amounts))):.2g}")
        markers = [Marker(tr("Median"), median)]
        note = tr("Half of the ruins leave the surplus short by more than {median:amount}.", median=median)
    return Chart(
        "deficit",
        tr("Deficit at ruin"),
        Axis(tr("Deficit at ruin"), "amount", log=True),
        Axis(tr("Share of ruins with a larger deficit"), "probability"),
        [Series("", amounts, shares)],
        markers,
        note,
    )
