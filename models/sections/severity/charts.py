"""Laws drawn over the claims. The comparison on later years draws its models the same way."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, thinned
from ...core.text import Label, Text, tr
from ...core.views import Axis, Chart, Series
from ...maths.fitting.kaplan_meier import Observed
from ...maths.laws.law import Law

_CURVE_POINTS = 400
_AMOUNT = Axis(tr("Claim amount"), "amount", log=True)


@dataclass(frozen=True, eq=False)
class Overlay:
    """Claims, and the laws to draw over them."""

    observed: Observed
    name: Text  # of the claims, in legends
    laws: Sequence[tuple[Label, Law]]

    def survival(self) -> Chart:
        """The probability of a larger claim, observed and by each law, on logarithmic axes."""
        observed, x = self.observed, self._grid(beyond=0.06)
        floor = observed.middle[-1] / 30  # a light tail would otherwise stretch the axis over hundreds of decades
        kept = self._kept()
        layers = [Series(self.name, observed.amounts[kept], observed.middle[kept], "points", "data")]
        for colour, (title, law) in enumerate(self.laws):
            survival = law.sf(x)
            layers.append(Series(title, x, np.where(survival >= floor, survival, np.nan), colour=colour))
        y = Axis(tr("Probability of a larger claim"), "probability", log=True)
        return Chart("survival", tr("Survival, log-log"), _AMOUNT, y, layers, note=self._note())

    def density(self) -> Chart:
        """Each law's density over a histogram of the claims, scaled so that areas on the log axis are probabilities."""
        observed, x = self.observed, self._grid()
        bars = int(np.clip(2 * observed.count ** (1 / 3), 5, 70))
        edges = np.geomspace(x[0], x[-1], bars + 1)
        shares = -np.diff(np.append(1.0, observed.sf(edges[1:])))
        layers = [Series(self.name, edges, shares / np.diff(np.log(edges)), "bars", "faint")]
        layers += [Series(title, x, x * law.pdf(x), colour=at) for at, (title, law) in enumerate(self.laws)]
        note = self._note() or tr("On the log axis, areas are probabilities.")
        return Chart("density", tr("Density"), _AMOUNT, Axis(tr("Density × amount")), layers, note=note)

    def cdf(self) -> Chart:
        """Each law's distribution function over the empirical one."""
        observed, x, kept = self.observed, self._grid(), self._kept()
        layers = [Series(self.name, observed.amounts[kept], 1 - observed.survival[kept], "steps", "data")]
        layers += [Series(title, x, law.cdf(x), colour=at) for at, (title, law) in enumerate(self.laws)]
        y = Axis(tr("Cumulative probability"), "probability")
        return Chart("cdf", tr("Distribution function"), _AMOUNT, y, layers, note=self._note(), in_report=False)

    def qq(self) -> Chart:
        """The quantile plot: each law's quantiles against the claims, which shows the fit of the tail."""
        kept = self._kept(600)
        amounts, levels = self.observed.amounts[kept], self.observed.middle[kept]
        layers, highest = [_diagonal(amounts[[0, -1]])], float(amounts[-1])
        for colour, (title, law) in enumerate(self.laws):
            quantiles = law.isf(levels)
            highest = max(highest, float(quantiles[-1]))
            layers.append(Series(title, amounts, np.where(np.isfinite(quantiles), quantiles, np.nan), "points", colour))
        # A poor law's extreme quantiles would otherwise flatten the picture.
        span = float(amounts[0]) / 2, 1.5 * min(highest, 30 * float(amounts[-1]))
        x = Axis(tr("Observed quantile"), "amount", log=True)
        y = Axis(tr("Model quantile"), "amount", log=True, span=span)
        note = self._note() or tr("Points below the diagonal are claims that the model understates.")
        return Chart("qq", tr("Quantiles (QQ)"), x, y, layers, note=note)

    def pp(self) -> Chart:
        """The probability plot: each law's probabilities against the observed ones, which shows the fit of the body."""
        kept = self._kept()
        amounts, levels = self.observed.amounts[kept], 1 - self.observed.middle[kept]
        layers = [_diagonal(np.array([0.0, 1.0]))]
        layers += [Series(title, levels, law.cdf(amounts), colour=at) for at, (title, law) in enumerate(self.laws)]
        x, y = Axis(tr("Observed probability"), "probability"), Axis(tr("Model probability"), "probability")
        return Chart("pp", tr("Probabilities (PP)"), x, y, layers, note=self._note(), in_report=False)

    def _kept(self, most: int = 1500) -> np.ndarray:
        return thinned(len(self.observed.amounts), most)

    def _grid(self, beyond: float = 0.0) -> Floats:
        """Across the claims, and `beyond` the largest by a share of their range."""
        smallest, largest = self.observed.amounts[[0, -1]]
        return np.geomspace(smallest, largest * (largest / smallest) ** beyond, _CURVE_POINTS)

    def _note(self) -> Label:
        return tr("Capped claims are allowed for by the Kaplan-Meier estimate.") if self.observed.has_capped else ""


def _diagonal(ends: Floats) -> Series:
    return Series("", ends, ends, "dashed", "data")
