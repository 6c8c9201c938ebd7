"""The Esscher transform of a claim-size law: the law of density exp(θx)·f(x)/M(θ).

Esscher (1932), On the probability function in the collective theory of risk, Skandinavisk Aktuarietidskrift 15.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ...laws.families.exponential import Exponential
from ...laws.families.gamma import Gamma
from ...laws.law import Law
from .claim_surplus import Sampler

_EVEN_CELLS = 1 << 13
_BODY_LEVELS = -np.logaddexp(0, np.linspace(-16, 16, 4096))


@dataclass(frozen=True)
class EsscherTransform:
    """An exponentially tilted claim-size law: how to draw from it, its normalising constant M(θ) and its mean."""

    sample: Sampler
    mgf: float  # of the original law, at the tilt
    mean: float


def esscher_transform(law: Law, tilt: float) -> EsscherTransform:
    """The law of density exp(θx)·f(x)/M(θ) at θ = `tilt`: a closed form for gamma claims, and else a table."""
    if tilt == 0:
        return EsscherTransform(law.sample, 1.0, law.mean)
    if isinstance(law, Exponential | Gamma):
        scale = law.scale / (1 - tilt * law.scale)
        new = Gamma(law.shape, scale) if isinstance(law, Gamma) else Exponential(scale)
        return EsscherTransform(new.sample, law.mgf(tilt), new.mean)
    left, right, log_masses = _pieces(law, tilt)
    log_mgf = float(special.logsumexp(log_masses))
    masses = np.exp(log_masses - log_mgf)
    cumulated = np.append(0.0, np.cumsum(masses))
    levels = np.column_stack([cumulated[:-1], cumulated[1:]]).ravel()
    amounts = np.column_stack([left, right]).ravel()
    return EsscherTransform(
        lambda rng, size: np.interp(rng.random(size), levels, amounts),
        math.exp(log_mgf),
        float(masses @ (left + right)) / 2,
    )


def _pieces(law: Law, tilt: float) -> tuple[Floats, Floats, Floats]:
    """The atoms, and narrow cells on which the tilted density is flat: their ends and tilted log masses."""
    values, masses = law.atoms
    atom_logs = np.log(masses) + tilt * values
    if masses.sum() > 1 - 1e-13:
        return values, values, atom_logs
    end = min(float(law.isf(1e-6 * float(law.sf(0.0)))), law.upper)
    while end < law.upper and float(law.logsf(end)) + tilt * end > -36:
        end = min(1.3 * end, law.upper)
    even, geometric = np.linspace(0, end, _EVEN_CELLS), np.geomspace(1e-6 * law.mean, end, _EVEN_CELLS // 2)
    edges = np.unique(np.concatenate([even, geometric, values, law.kinks, law.from_logsf(_BODY_LEVELS)]))
    edges = edges[edges <= end]
    logsf = law.logsf(edges)
    edges, logsf = (part[: np.count_nonzero(np.isfinite(logsf)) + 1] for part in (edges, logsf))
    # Each cell's mass as a share of the survival at its left, less any atom at its right end.
    shares = -np.expm1(np.diff(logsf))
    inside = (values > 0) & (values <= edges[-1])
    cells = np.searchsorted(edges, values[inside]) - 1
    shares[cells] -= np.exp(np.log(masses[inside]) - logsf[cells])
    kept = np.flatnonzero(shares > 0)
    left, right = edges[kept], edges[kept + 1]
    cell_logs = logsf[kept] + np.log(shares[kept]) + tilt * left - np.log(special.exprel(-tilt * (right - left)))
    return np.append(left, values), np.append(right, values), np.append(cell_logs, atom_logs)
