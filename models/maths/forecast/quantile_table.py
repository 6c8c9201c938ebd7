"""The large claims of many laws at once, from a table of their quantiles."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats
from ..laws.atomic import AtomicShaped
from ..laws.mixture import Mixture

_LOGITS = (-12.0, 28.0)


class QuantileTable:
    """The top `large_share` of each law of a mixture. The logarithm of a claim is nearly linear in its rank's logit."""

    def __init__(self, mixture: Mixture, large_share: float) -> None:
        laws = mixture.laws
        # Interpolation would put claims between the atoms.
        self._exact = laws if all(isinstance(law, AtomicShaped) for law in laws) else ()
        self._points = max(256, 4096 // len(laws))
        self._start = float(np.clip(-special.logit(large_share), _LOGITS[0], _LOGITS[1] - 4))
        logits, self._step = np.linspace(self._start, _LOGITS[1], self._points, retstep=True)
        amounts = np.empty(0) if self._exact else mixture.each_from_logsf(special.log_expit(-logits)).ravel()
        self._logs = np.log(np.clip(amounts, 1e-300, 1e290))
        self._slopes = np.diff(self._logs)

    def __call__(self, law: NDArray[np.intp], survival: Floats) -> Floats:
        """The claims that the laws at the positions `law` exceed with the probabilities `survival`."""
        if self._exact:
            order = np.argsort(law.astype(np.int16), kind="stable")
            groups = np.split(order, np.cumsum(np.bincount(law, minlength=len(self._exact)))[:-1])
            claims = np.empty(len(survival))
            for atomic, group in zip(self._exact, groups, strict=True):
                claims[group] = atomic.isf(survival[group])
            return claims
        with np.errstate(divide="ignore"):
            position = np.reciprocal(survival)
            position -= 1
            np.log(np.maximum(position, 0.0, out=position), out=position)
        position -= self._start
        position *= 1 / self._step
        np.clip(position, 0.0, self._points - 1.000001, out=position)
        node = position.astype(np.intp)
        position -= node
        node += law * self._points
        position *= self._slopes.take(node)
        position += self._logs.take(node)
        return np.exp(position, out=position)
