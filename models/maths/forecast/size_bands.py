"""Bands of size in which small claims are counted rather than drawn one by one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats, floats
from ..laws.law import Law

_BANDS = 32
_POINTS_A_BAND = 32
_QUANTILES = 1024


@dataclass(frozen=True, eq=False)
class SizeBands:
    """Band b holds the claims above `edges[b]` and up to `edges[b + 1]`, each counted at the band's mean.

    `depths` tabulates D(t) = ∫₀ᵗ P(X > x | X is in the band of x) dx at `amounts`. A claim of band b then has
    E min(X, t) = min(t, edges[b]) + D(t clipped to the band) − D(edges[b]), which prices any layer without bias.
    """

    edges: Floats
    amounts: Floats
    depths: Floats

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def means(self) -> Floats:
        """The mean claim of each band."""
        return self.edges[:-1] + np.diff(self.depths[::_POINTS_A_BAND])

    def limited_sums(self, counts: NDArray[Any], limits: Floats) -> Floats:
        """Σ min(X, limit) for each year, from a row of `counts` for each band and a limit for each year."""
        whole = int(np.searchsorted(self.edges[1:], limits.min(initial=np.inf), side="right"))
        sums = np.einsum("b,by->y", self.means[:whole], counts[:whole])
        if whole < len(self):
            depth, at_edges = np.interp(limits, self.amounts, self.depths), self.depths[::_POINTS_A_BAND]
            reached = min(int(np.searchsorted(self.edges, limits.max())), len(self))
            for band in range(whole, reached):
                start, end = at_edges[band : band + 2]
                sums += counts[band] * (np.minimum(limits, self.edges[band]) + np.clip(depth, start, end) - start)
            sums += limits * counts[reached:].sum(axis=0) if reached < len(self) else 0.0
        return floats(sums)


def size_bands(typical: Law, pooled: Law, large_share: float) -> SizeBands:
    """Bands that leave `large_share` of the `typical` law's claims above them, with the means of the `pooled` law.

    Their widths go as the density to the power −1/3, which loses the least variance (Panter and Dite, 1951,
    "Quantization distortion in pulse-count modulation with nonuniform spacing of levels"): about 0.3% of it.
    """
    if large_share >= 1:
        return SizeBands(np.zeros(1), np.zeros(1), np.zeros(1))
    top = -special.logit(large_share)
    survival = special.expit(-np.linspace(min(-9.0, top - 1), top, _QUANTILES))
    quantiles = np.maximum.accumulate(typical.isf(survival))
    position = np.append(0.0, np.cumsum(np.cbrt(-np.diff(survival) * np.diff(quantiles) ** 2)))
    cuts = np.searchsorted(position, position[-1] * np.arange(1, _BANDS) / _BANDS)
    # An atom that opens the law needs a band of its own, as every other atom has.
    first = quantiles[:1] if quantiles[0] == quantiles[1] else ()
    edges = np.unique(np.concatenate([[0.0], first, quantiles[cuts], quantiles[-1:]]))
    steps = np.arange(_POINTS_A_BAND) / _POINTS_A_BAND
    amounts = np.append((edges[:-1, None] + np.diff(edges)[:, None] * steps).ravel(), edges[-1])
    beyond = pooled.sf(edges)
    above, inside = (np.repeat(values, _POINTS_A_BAND) for values in (beyond[1:], -np.diff(beyond)))
    widths = np.diff(amounts)
    rises = (np.diff(pooled.limited_mean(amounts)) - above * widths) / np.maximum(inside, 1e-300)
    return SizeBands(edges, amounts, np.append(0.0, np.cumsum(np.clip(rises, 0.0, widths))))
