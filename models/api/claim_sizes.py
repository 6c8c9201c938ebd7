"""Models of the claim size: parametric laws, a generalised Pareto tail, a kernel estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..core.arrays import Floats
from ..maths.laws.law import Law
from .arguments import claims_of, given
from .laws import handed_out
from .results import Reported, number, table
from .running import on_claims

if TYPE_CHECKING:
    import pandas as pd

_FIT_COLUMNS = ("loglik", "aic", "bic", "ks", "ad", "mean")
_P_VALUES = ("ks_p_value", "ad_p_value")


@dataclass(frozen=True, eq=False, repr=False)
class LawFits(Reported):
    """`best` is the family of least AIC, and `law` its fit; `laws` holds the fit of each family.

    `table` has one row a family, by rising AIC. `parameters` has the `estimate` and `std_error` of each.
    """

    best: str
    law: Law
    laws: Mapping[str, Law]
    table: "pd.DataFrame"
    parameters: "pd.DataFrame"


@dataclass(frozen=True, eq=False, repr=False)
class TailFit(Reported):
    """A generalised Pareto tail of shape `xi` and scale `sigma` above `threshold`, with their standard errors.

    `law` is that of a whole claim, body and tail. `quantiles`, `return_levels` and `mean_excess` describe it,
    and `shape_estimates` holds the Hill, moment and Pickands estimates.
    """

    xi: float
    sigma: float
    threshold: float
    exceedances: int
    xi_se: float
    sigma_se: float
    law: Law
    quantiles: "pd.DataFrame"
    return_levels: "pd.DataFrame"
    mean_excess: "pd.DataFrame"
    shape_estimates: "pd.DataFrame"


@dataclass(frozen=True, eq=False, repr=False)
class KernelDensity(Reported):
    """The estimate as a `law` of mass 1, its `quantiles`, and in `density` its values at the amounts asked for."""

    bandwidth: float
    law: Law
    quantiles: "pd.DataFrame"
    density: "pd.DataFrame"

    def pdf(self, x: ArrayLike) -> Floats:
        return self.law.pdf(x)

    def cdf(self, x: ArrayLike) -> Floats:
        return self.law.cdf(x)


def fit_laws(
    amounts: ArrayLike,
    families: str | Sequence[str] | None = None,
    *,
    truncation: float | None = None,
    censored: ArrayLike | None = None,
    **options: Any,
) -> LawFits:
    """Fit each of the `families`, or the seven usual ones, by maximum likelihood, and rank them by AIC.

    `truncation` is the reporting threshold, and `censored` flags the claims capped at a limit. `options` are the
    other keys of the section `severity`.
    """
    import pandas as pd

    if families is not None:
        options["families"] = [families] if isinstance(families, str) else families
    run = on_claims(*claims_of(amounts, truncation, censored)).then("severity", options)
    fits = {family: run.figures["fits"][family] for family in run.figures["ranking"]}
    columns = _FIT_COLUMNS + (_P_VALUES if options.get("p_values") is not None else ())
    laws = {family: handed_out(run.result.claim_law(family)) for family in fits}
    parameters = pd.DataFrame(
        [
            (family, name, number(value), number((fit["std_errors"] or {}).get(name)))
            for family, fit in fits.items()
            for name, value in fit["params"].items()
        ],
        columns=["family", "parameter", "estimate", "std_error"],
    )
    return LawFits(
        run.figures["best"],
        laws[run.figures["best"]],
        laws,
        table("family", list(fits), {name: [fit[name] for fit in fits.values()] for name in columns}),
        parameters.set_index(["family", "parameter"]),
        notices=run.notices,
    )


def fit_tail(
    amounts: ArrayLike,
    threshold: float | None = None,
    *,
    truncation: float | None = None,
    censored: ArrayLike | None = None,
    years: float | None = None,
    **options: Any,
) -> TailFit:
    """Fit a generalised Pareto tail to the claims strictly above `threshold`, which is chosen if it is None.

    Above the threshold u, P(X > x) = P(X > u) (1 + ξ(x − u)/σ)^(−1/ξ): Pickands (1975), "Statistical inference using
    extreme order statistics". Return levels need the `years` that the claims cover. `truncation` and `censored` are
    as for `fit_laws`, and `options` are the other keys of the section `tail`.
    """
    options |= given(threshold=threshold)
    run = on_claims(*claims_of(amounts, truncation, censored, years)).then("tail", options)
    found, asked = run.figures, run.options
    ends = {"quantile": found["quantiles"], "lower": found["quantiles_lower"], "upper": found["quantiles_upper"]}
    periods = asked.periods if years else ()
    return TailFit(
        number(found["xi"]),
        number(found["sigma"]),
        number(found["threshold"]),
        found["exceedances"],
        number(found["xi_se"]),
        number(found["sigma_se"]),
        handed_out(run.result.claim_law(None)),
        table("level", asked.levels, ends),
        table("period", periods, {"return_level": found["return_levels"][: len(periods)]}),
        table("amount", asked.at, {"mean_excess": found["mean_excess"]}),
        table("k", asked.k, {name: found[name] for name in ("hill", "moment", "pickands")}),
        # That notice lists result keys of a study, which this result does not have.
        notices=[notice for notice in run.notices if notice["code"] != "unavailable"],
    )


def kernel_density(
    amounts: ArrayLike,
    estimator: str | None = None,
    bandwidth: float | str | None = None,
    *,
    truncation: float | None = None,
    censored: ArrayLike | None = None,
    **options: Any,
) -> KernelDensity:
    """Estimate the density of the claims with a kernel: by default the modified gamma, at a plug-in bandwidth.

    `bandwidth` is a number or the name of a rule. `truncation` and `censored` are as for `fit_laws`, and `options`
    are the other keys of the section `kernel`.
    """
    options |= given(estimator=estimator, bandwidth=bandwidth)
    run = on_claims(*claims_of(amounts, truncation, censored)).then("kernel", options)
    found = run.figures
    return KernelDensity(
        number(found["bandwidth"]),
        handed_out(run.result.claim_law(None)),
        table("level", run.options.levels, {"quantile": found["quantiles"]}),
        table("amount", run.options.at, {"pdf": found["pdf"], "cdf": found["cdf"]}),
        notices=run.notices,
    )
