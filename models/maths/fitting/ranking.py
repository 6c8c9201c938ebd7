"""Each family fitted by the method asked for, and the fits ranked."""

from collections.abc import Mapping
from typing import Literal

from ...core.cache import NO_CACHE, Cache, cached
from ...core.claims import Claims
from ...core.progress import SILENT, Progress
from .maximum_likelihood import Fit, fit_family
from .quantile_mean import fit_quantile_mean

ChampernowneMethod = Literal["likelihood", "quantile_mean"]


@cached
def fit_as_asked(
    family: str,
    claims: Claims,
    champernowne: ChampernowneMethod,
    start: Fit | None = None,
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> Fit:
    """The family's maximum-likelihood fit, unless it is Champernowne's by its second method.

    `start` is the fit to similar claims, to search from. Raises an `EstimationError` where the claims allow no fit.
    """
    if family == "champernowne" and champernowne == "quantile_mean":
        return fit_quantile_mean(claims, progress)
    return fit_family(family, claims, progress, start)


def by_aic(fits: Mapping[str, Fit]) -> list[str]:
    """The families from the lowest AIC up."""
    # Rounding keeps equivalent laws, such as Lomax and the generalised Pareto, in the same order in any unit.
    lowest = min(fit.aic for fit in fits.values())
    return sorted(fits, key=lambda family: (round(fits[family].aic - lowest, 4), fits[family].at_boundary))
