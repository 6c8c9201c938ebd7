"""Fits the chosen families and ranks them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ...core.cache import Cache, cached
from ...core.claims import Claims
from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ...maths.fitting.goodness_of_fit import distances
from ...maths.fitting.kaplan_meier import observed_of
from ...maths.fitting.maximum_likelihood import check_claims
from ...maths.fitting.parametric_bootstrap import PValues, p_values
from ...maths.fitting.ranking import ChampernowneMethod, by_aic, fit_as_asked
from ...maths.fitting.weighted_samples import exact_sample
from ...maths.laws.law import Law
from ..contract import Inputs, NamedLaw
from .assessment import Assessment, assess
from .hidden_threshold import hidden_threshold_notices
from .law_notices import capped_notices
from .options import TITLES, BootstrapOptions, SeverityOptions
from .refusals import as_refusals

_FEW_CLAIMS = 30
_FIT_KEYS = ("params", "std_errors", "loglik", "aic", "bic", "ks", "ad", "ks_p_value", "ad_p_value", "mean")
_FLAG_KEYS = ("at_boundary", "limit", "limit_params", "tail_rejected")


@dataclass(frozen=True, eq=False)
class SeverityResult:
    """The parametric laws fitted to the claims, in order of AIC, with their tests of fit and the fits that failed."""

    claims: Claims
    options: SeverityOptions
    fits: Mapping[str, Assessment]  # by rising AIC
    distances: Mapping[str, tuple[float, float]]  # Kolmogorov-Smirnov and Anderson-Darling
    p_values: Mapping[str, PValues]
    failures: Mapping[str, Refusal]
    cache: Cache

    @property
    def ranking(self) -> list[str]:
        """The families that could be fitted, by rising AIC."""
        return list(self.fits)

    @property
    def best(self) -> str:
        """The family of least AIC."""
        return self.ranking[0]

    def assessment(self, family: str | None, progress: Progress = SILENT) -> Assessment:
        """The fit of this `family`, or of the best one. A family that was not ranked is fitted now."""
        return assess(family or self.best, self.claims, self.options.champernowne, self.cache, progress)

    def claim_law(self, family: str | None) -> NamedLaw:
        """The fit of this `family`, or the best one, as a claim-size law for other sections, with its notices."""
        chosen = self.assessment(family)
        title = tr("the {law} fit", law=chosen.title)
        notices = (*chosen.boundary_notices, *chosen.tail_notices, *self._sample_notices)
        return NamedLaw(chosen.fit.claim_law, title, notices + capped_notices(self.claims, warning=True))

    def refit(self, claims: Claims, family: str | None, progress: Progress) -> Law:
        """The family that `claim_law` gives, fitted to other claims."""
        start = self.assessment(family, progress).fit
        with as_refusals():
            return fit_as_asked(
                family or self.best, claims, self.options.champernowne, start, progress=progress
            ).claim_law

    @cached_property
    def notices(self) -> list[Notice]:
        """What puts the sample, the best fit or the p-values in doubt, and which fits failed."""
        return [
            *self._sample_notices,
            *(
                Notice("fit_failed", tr("{law} is left out. {why}", law=TITLES[name], why=refusal.message))
                for name, refusal in self.failures.items()
            ),
            *capped_notices(self.claims, warning=False),
            *hidden_threshold_notices(self.claims),
            *self._boundary_notices(),
            *self.fits[self.best].tail_notices,
            *self._other_infinite_means(),
            *self._bootstrap_notices(),
        ]

    def figures(self) -> Mapping[str, object]:
        """The ranking, and each family's parameters, criteria and distances, as a study prints them."""
        fits = {name: self._fit_figures(name) for name in self.options.families}
        return {"best": self.best, "ranking": self.ranking, "fits": fits}

    def _fit_figures(self, name: str) -> dict[str, object]:
        if name in self.failures:
            return dict.fromkeys(_FIT_KEYS + _FLAG_KEYS)
        assessed, tested = self.fits[name], self.p_values.get(name, PValues(None, None, 0))
        fit = assessed.fit
        values = (fit.params, assessed.errors, fit.loglik, fit.aic, fit.bic, *self.distances[name])
        flags = (fit.at_boundary, fit.limit and fit.limit.family, fit.limit_params, assessed.tail_miss is not None)
        return dict(
            zip(_FIT_KEYS + _FLAG_KEYS, (*values, tested.ks, tested.ad, fit.claim_law.mean, *flags), strict=True)
        )

    @property
    def _sample_notices(self) -> list[Notice]:
        exact = exact_sample(self.claims)
        count, distinct = int(exact.weights.sum()), len(exact.amounts)
        if count < _FEW_CLAIMS:
            message = tr(
                "The fits rest on only {count:count} uncapped claims, so their ranking and standard errors are "
                "unreliable.",
                count=count,
            )
            return [Notice("few_claims", message)]
        if distinct < _FEW_CLAIMS and distinct < count / 2:
            message = tr(
                "The claims take only {count:count} different amounts, which no continuous law describes well.",
                count=distinct,
            )
            return [Notice("ties", message)]
        return []

    def _boundary_notices(self) -> list[Notice]:
        """A fit at a boundary is a warning only where its AIC wins."""
        leader = self.fits[self.best]
        notices = list(leader.boundary_notices)
        if (limit := leader.fit.limit) and limit.family not in self.fits:
            families = (*self.options.families, limit.family)
            remedy = Remedy(tr("Fit {law} too", law=limit.title), {"severity.families": families})
            notices = [replace(notice, remedies=(remedy,)) for notice in notices]
        others = tuple(other.title for other in self.fits.values() if other.fit.at_boundary and other is not leader)
        if others:
            message = tr("These fits end at a boundary of their parameters: {laws}.", laws=others)
            notices.append(Notice("boundary_fit", message, warning=False))
        return notices

    def _other_infinite_means(self) -> list[Notice]:
        laws = tuple(other.title for name, other in self.fits.items() if other.has_no_mean and name != self.best)
        message = tr("These fits have an infinite mean: {laws}.", laws=laws)
        return [Notice("infinite_mean", message, warning=False)] if laws else []

    def _bootstrap_notices(self) -> list[Notice]:
        notices = []
        if laws := tuple(TITLES[name] for name, tested in self.p_values.items() if tested.failed):
            message = tr("Samples that could not be refitted are left out of the p-values of: {laws}.", laws=laws)
            notices.append(Notice("bootstrap_failures", message))
        # A step of the observed cdf matters once it nears the usual distance, which is about 0.8/√n.
        if self.p_values and exact_sample(self.claims).weights.max() > max(0.3 * len(self.claims) ** 0.5, 2):
            message = tr("Simulated claims are never tied, so the ties in these claims push every p-value down.")
            notices.append(Notice("ties", message))
        return notices


def run(inputs: Inputs, options: SeverityOptions, progress: Progress) -> SeverityResult:
    """Fit the chosen families to the study's claims, and rank them by AIC."""
    return fit_families(inputs.claims, options, inputs.cache, progress)


def fit_families(claims: Claims, options: SeverityOptions, cache: Cache, progress: Progress) -> SeverityResult:
    """The chosen families fitted to any claims, ranked and tested."""
    try:
        with as_refusals():
            check_claims(claims)
    except Refusal as refusal:
        raise (refusal if refusal.key else refusal.under("severity")) from None
    families = list(dict.fromkeys(options.families))
    fitting = progress.part(0, 0.05) if options.p_values else progress
    fits, gaps, failures = {}, {}, {}
    for at, name in enumerate(families):
        fitting(at / len(families))
        try:
            fits[name] = assess(name, claims, options.champernowne, cache, progress.quiet())
        except Refusal as refusal:
            failures[name] = refusal
            continue
        gaps[name] = _distances(fits[name], claims, cache, progress)
    if not fits:
        first = failures[families[0]]
        raise first if first.key else first.under("severity.families")
    ranked = {name: fits[name] for name in by_aic({name: assessed.fit for name, assessed in fits.items()})}
    tested = {}
    for at, name in enumerate(ranked if options.p_values else ()):
        assert options.p_values
        share = progress.part(0.05, 1).part(at / len(ranked), (at + 1) / len(ranked))
        tested[name] = _p_values(name, claims, options.champernowne, options.p_values, cache, share)
    return SeverityResult(claims, options, ranked, gaps, tested, failures, cache)


@cached
def _distances(assessed: Assessment, claims: Claims, cache: Cache, progress: Progress) -> tuple[float, float]:
    return distances(assessed.fit.claim_law, observed_of(claims), progress)


@cached
def _p_values(
    family: str,
    claims: Claims,
    champernowne: ChampernowneMethod,
    asked: BootstrapOptions,
    cache: Cache,
    progress: Progress,
) -> PValues:
    assessed = assess(family, claims, champernowne, cache, progress.quiet())
    refit = partial(fit_as_asked, family, champernowne=champernowne, start=assessed.fit, progress=progress.quiet())
    found = _distances(assessed, claims, cache, progress.quiet())
    return p_values(assessed.fit, found, claims, refit, asked.replicates, asked.seed, progress)
