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
    """Parametric laws fitted to the claims, and ranked.

    `best` is the family of least AIC, and `law` its fit; `laws` holds the fit of each family. `table` has one row a
    family, by rising AIC. `parameters` has the `estimate` and `std_error` of each.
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
    """A kernel estimate of the claim size: its `law` of mass 1, its `quantiles`, and its `density` where asked for."""

    bandwidth: float
    law: Law
    quantiles: "pd.DataFrame"
    density: "pd.DataFrame"

    def pdf(self, x: ArrayLike) -> Floats:
        """The estimated density at the amounts `x`."""
        return self.law.pdf(x)

    def cdf(self, x: ArrayLike) -> Floats:
        """The estimated probability that a claim is at most `x`."""
        return self.law.cdf(x)


def fit_laws(
    amounts: ArrayLike,
    families: str | Sequence[str] | None = None,
    *,
    truncation: float | None = None,
    censored: ArrayLike | None = None,
    **options: Any,
) -> LawFits:
    """Fit parametric claim-size laws by maximum likelihood, and rank them by AIC.

    Args:
        amounts: The past claims, or a table from `read_claims`. Missing, zero and negative amounts are skipped.
        families: The laws to fit; by default exponential, gamma, Weibull, lognormal, Lomax, log-logistic and Burr.
        truncation: The reporting threshold, an amount; by default that of a table from `read_claims`, or else none.
        censored: For each claim, whether it was capped at a limit; by default the table's column, or else none was.
        options: The other keys of the section `severity`, such as `p_values`.

    Returns:
        The `best` family and its `law`, all the fitted `laws`, and the tables `table` and `parameters`.

    Claims at evenly spaced quantiles of a lognormal law give that law back:

    >>> law = lundberg.claim_size_law("lognormal", mu=7, sigma=1)
    >>> amounts = law.quantile([(rank + 0.5) / 500 for rank in range(500)])
    >>> fits = lundberg.fit_laws(amounts, ["gamma", "lognormal"])
    >>> fits.best, round(fits.law.mu, 2), round(fits.law.sigma, 2)
    ('lognormal', 7.0, 1.0)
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
    """Fit a generalised Pareto tail to the large claims, and splice it to the claims below.

    Above the threshold u, P(X > x) = P(X > u) (1 + ξ(x − u)/σ)^(−1/ξ): Pickands (1975), "Statistical inference using
    extreme order statistics".

    Args:
        amounts: All the past claims, small and large, or a table from `read_claims`.
        threshold: The tail holds the claims strictly above this amount; by default it is chosen from the claims.
        truncation: The reporting threshold, an amount; by default that of a table from `read_claims`, or else none.
        censored: For each claim, whether it was capped at a limit; by default the table's column, or else none was.
        years: The number of years that the claims cover; without it there are no return levels.
        options: The other keys of the section `tail`, such as `body`, `levels` and `periods`.

    Returns:
        `xi` and `sigma` with their standard errors, the `threshold`, the number of `exceedances`, the `law` of a whole
        claim, and the tables `quantiles`, `return_levels`, `mean_excess` and `shape_estimates`.

    A Lomax law of shape 2 has ξ = 1/2, and a quarter of its claims exceed its scale:

    >>> law = lundberg.claim_size_law("lomax", shape=2, scale=1000)
    >>> amounts = law.quantile([(rank + 0.5) / 1000 for rank in range(1000)])
    >>> tail = lundberg.fit_tail(amounts, threshold=1000)
    >>> round(tail.xi, 1), tail.exceedances
    (0.5, 250)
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
    """Estimate the density of the claim size with a kernel, without assuming a parametric law.

    Args:
        amounts: The past claims, or a table from `read_claims`.
        estimator: The kernel, such as "gaussian" or "champernowne_beta"; by default "gamma_modified".
        bandwidth: A number, or one of the rules "plug_in", "reference", "ucv" and "bcv"; by default "plug_in".
        truncation: The reporting threshold, an amount; by default that of a table from `read_claims`, or else none.
        censored: For each claim, whether it was capped at a limit; by default the table's column, or else none was.
        options: The other keys of the section `kernel`, such as `levels` and `at`.

    Returns:
        The `bandwidth` used, the estimate as a `law` with its `pdf` and `cdf`, and the tables `quantiles` and
        `density`.

    A symmetric kernel puts half of the mass below the centre of symmetric claims:

    >>> kernel = lundberg.kernel_density(range(900, 1101), "gaussian", bandwidth=10)
    >>> round(float(kernel.cdf(1000)), 2)
    0.5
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
