"""The forecast's options as the settings of a book, and the words for what its fit finds or cannot do."""

from dataclasses import dataclass, replace

from ...book.fitting import FittedBook, NoPastClaims, fit_book
from ...book.settings import BookSettings, SizeModel
from ...core.claims import Claims
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import Text, tr
from ...maths.fitting.errors import EstimationError
from ...maths.kernels.errors import KernelError
from ..contract import Inputs, NamedLaw, empirical_law
from ..frequency import NegativeBinomialCounts, PoissonCounts
from ..kernel import refusals as kernel
from ..kernel.analysis import fit_kernel
from ..kernel.options import KernelOptions
from ..law_spec import LawSpec
from ..severity import refusals as severity
from ..severity.analysis import fit_families
from ..severity.options import SeverityOptions
from ..tail import refusals as tail
from ..tail.options import TailOptions
from .options import ForecastOptions

# The largest possible claim answers these.
_ANSWERED = {"infinite_mean", "infinite_variance", "doubtful_mean", "capped_claims", "above_threshold"}


@dataclass(frozen=True, eq=False)
class NamedBook:
    """A fitted book, the words that name its claim size, and the notices of its count and of its claim size."""

    fitted: FittedBook
    size_title: Text
    count_notices: tuple[Notice, ...]
    size_notices: tuple[Notice, ...]


def named_book(
    inputs: Inputs, claims: Claims | None, options: ForecastOptions, progress: Progress, key: str
) -> NamedBook:
    """Fit the book that the options describe. `key` is the study key that refusals name."""
    settings, count_notices, typed = _settings(inputs, options, key)
    try:
        fitted = fit_book(claims, settings, cache=inputs.cache, progress=progress)
    except EstimationError as error:
        refusal = refusal_of(error, settings)
        raise (
            refusal if refusal.key else refusal.under(key if isinstance(error, NoPastClaims) else f"{key}.severity")
        ) from None
    if typed:
        return NamedBook(fitted, typed.title, count_notices, ())
    named = _named_sizes(fitted, inputs, progress.quiet())
    return NamedBook(
        fitted, named.title, count_notices, tuple(one for one in named.notices if one.code not in _ANSWERED)
    )


def refusal_of(error: EstimationError, settings: BookSettings) -> Refusal:
    """Why a book with these settings could not be fitted."""
    if isinstance(error, NoPastClaims):
        return Refusal(
            tr("No past claim is left to forecast from: check the period, the index and the reporting threshold.")
        )
    source = settings.size_model and settings.size_model.source
    if source == "kernel" or isinstance(error, KernelError):
        return kernel.refusal_of(error)
    return (severity if source == "severity" else tail).refusal_of(error)


def _settings(
    inputs: Inputs, options: ForecastOptions, key: str
) -> tuple[BookSettings, tuple[Notice, ...], NamedLaw | None]:
    """With the notices of a count that is not forecast, and the claim size where it is typed."""
    frequency, spec, notices = options.frequency, options.severity, tuple[Notice, ...]()
    counts = shape = None
    if options.forecasts_counts:
        inputs.rate(f"{key}.frequency.mean")
        has_shape = (
            frequency.size
            if isinstance(frequency, NegativeBinomialCounts)
            else not isinstance(frequency, PoissonCounts)
        )
        shape = frequency.fit(inputs, f"{key}.frequency").law if has_shape else None
    else:
        known = frequency.fit(inputs, f"{key}.frequency")
        counts, notices = known.law, known.notices
    typed = None if options.forecasts_sizes else inputs.law(replace(spec, limit=None), f"{key}.severity")
    settings = BookSettings(
        counts,
        shape,
        typed.law if typed else _size_model(inputs, spec),
        spec.limit,
        options.trend,
        options.count_trend,
        options.size_trend,
        options.count_swing if isinstance(frequency, PoissonCounts) else None,
        options.size_swing,
        options.parameter_error,
    )
    return settings, notices, typed


def _size_model(inputs: Inputs, spec: LawSpec) -> SizeModel:
    """The model with the settings of its own section, as far as they bear on it."""
    model = SizeModel(str(spec.source))
    if spec.source == "severity":
        fits = inputs.find(SeverityOptions) or SeverityOptions()
        return replace(model, families=(spec.family,) if spec.family else fits.families, champernowne=fits.champernowne)
    if spec.source == "tail":
        model = replace(model, tail=(inputs.find(TailOptions) or TailOptions()).settings)
    if "kernel" in (spec.source, model.tail.body):
        model = replace(model, kernel=(inputs.find(KernelOptions) or KernelOptions()).settings)
    return model


def _named_sizes(fitted: FittedBook, inputs: Inputs, progress: Progress) -> NamedLaw:
    """In the words of the model's own section, which finds its fit in the cache."""
    sizes, past = fitted.sizes, fitted.past
    assert past is not None
    if sizes.tail:
        threshold = float(f"{sizes.tail.threshold:.3g}")
        return NamedLaw(sizes.best, tr("a generalised Pareto tail above {threshold:amount}", threshold=threshold))
    if sizes.source == "severity":
        fits = inputs.find(SeverityOptions) or SeverityOptions()
        asked = replace(fits, families=(sizes.family,), p_values=None)  # type: ignore[arg-type]
        return fit_families(past.claims, asked, inputs.cache, progress).claim_law(None)
    if sizes.source == "kernel":
        smoothing = replace(inputs.find(KernelOptions) or KernelOptions(), compare=(), at=())
        return fit_kernel(past.claims, smoothing, inputs.cache, progress).claim_law()
    return empirical_law(past.claims)
