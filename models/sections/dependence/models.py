"""The models of yearly results that a study can name, with their labels and checks."""

from dataclasses import dataclass
from typing import Any

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import Text, tr
from ...maths.dependence.counts import PoissonAr1Process, PoissonMa1Process
from ...maths.dependence.filters import persistence
from ...maths.dependence.linear import ArmaProcess

MOST_TERMS = 12
_MOST_PERSISTENCE = 0.9999


def _premium_option(default: float) -> Any:
    return option(
        default, tr("Premium a year"), tr("The premium received each year."), minimum=0, maximum=1e100, kind="amount"
    )


def _scale_option(label: Text, help: Text) -> Any:
    return option(100.0, label, help, minimum=1e-100, maximum=1e100, kind="amount")


@dataclass(frozen=True)
class _LinearModel:
    scale: float = _scale_option(
        tr("Mean new claims"), tr("The mean of a year's new claims, whose total is exponential.")
    )
    premium: float = _premium_option(120.0)

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The autoregressive and the moving-average weights."""
        return (), ()

    @property
    def process(self) -> ArmaProcess:
        return ArmaProcess(self.scale, self.premium, *self.terms)

    def _check_terms(self, ar_key: str, ma_key: str) -> None:
        ar, ma = self.terms
        for weights, key in ((ar, ar_key), (ma, ma_key)):
            if len(weights) > MOST_TERMS:
                raise Refusal(tr("There are too many weights: give at most {most}.", most=MOST_TERMS), key)
        if persistence(ar) > _MOST_PERSISTENCE:
            message = tr(
                "The model is not stationary, or too nearly so, as a bad year never fades: give autoregressive "
                "weights whose sizes add up to less than 1."
            )
            raise Refusal(message, ar_key)
        if 1 + sum(ma) < 1e-9:
            message = tr(
                "Later years would pay back all of a year's claims: give moving-average weights that add up to more "
                "than −1."
            )
            raise Refusal(message, ma_key)


@dataclass(frozen=True)
class Independent(_LinearModel):
    """Independent yearly results: an exponential total of claims, less the premium."""

    family = "iid"
    title = tr("Independent years")


@dataclass(frozen=True)
class Ar1(_LinearModel):
    """Autoregressive results: a share `a` of last year's result recurs this year."""

    family = "ar1"
    title = tr("AR(1)")

    a: float = option(
        0.3, tr("Share carried over, a"), tr("The share of last year's result that recurs, between −1 and 1.")
    )

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (self.a,), ()

    def check(self) -> None:
        """Refuse a share for which the results are not stationary, or too nearly so."""
        self._check_terms("a", "a")


@dataclass(frozen=True)
class Ma1(_LinearModel):
    """Moving-average results: a share `a` of last year's new claims less premium recurs this year."""

    family = "ma1"
    title = tr("MA(1)")

    a: float = option(
        0.2,
        tr("Share carried over, a"),
        tr("The share of last year's new claims less premium that recurs."),
        maximum=1e6,
    )

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (), (self.a,)

    def check(self) -> None:
        """Refuse a share by which next year would pay back all of this year's claims."""
        self._check_terms("a", "a")


_WEIGHT_RANGE: dict[str, Any] = {"minimum": -1e6, "maximum": 1e6}


@dataclass(frozen=True)
class Arma(_LinearModel):
    """Results that carry over past years' results, by the weights `ar`, and their new claims less premium, by `ma`."""

    family = "arma"
    title = tr("ARMA(p, q)")

    ar: tuple[float, ...] = option(
        (0.3,), tr("AR weights α"), tr("The weights of past years' results, last year's first."), **_WEIGHT_RANGE
    )
    ma: tuple[float, ...] = option(
        (0.2,),
        tr("MA weights β"),
        tr("The weights of past years' new claims less premium, last year's first."),
        **_WEIGHT_RANGE,
    )

    @classmethod
    def implied(cls, raw: dict[str, object]) -> dict[str, object]:
        """The keys that a study leaves unsaid: one list of weights means none of the other kind."""
        return {"ar": [], "ma": []} if raw.keys() & {"ar", "ma"} else {}

    @property
    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return self.ar, self.ma

    def check(self) -> None:
        """Refuse weights that are too many, that are not stationary, or that pay back all of a year's claims."""
        self._check_terms("ar", "ma")


@dataclass(frozen=True)
class _CountModel:
    rate: float = option(
        1.0, tr("New claims a year"), tr("The mean of the Poisson number of new claims."), minimum=1e-9, maximum=1e9
    )
    scale: float = _scale_option(tr("Mean claim"), tr("The mean size of a claim, which is exponential."))
    premium: float = _premium_option(180.0)
    a: float = option(
        0.3, tr("Recurrence a"), tr("The probability that a claim recurs the next year."), minimum=0, maximum=1
    )


@dataclass(frozen=True)
class PoissonAr1(_CountModel):
    """Dependent claim counts: each of last year's claims recurs with the probability `a`, and may recur again."""

    family = "poisson_ar1"
    title = tr("Poisson AR(1) counts")

    @property
    def process(self) -> PoissonAr1Process:
        """The process of yearly results, which can be simulated and has an exact adjustment coefficient."""
        return PoissonAr1Process(self.rate, self.scale, self.premium, self.a)

    def check(self) -> None:
        """Refuse a probability so near 1 that the counts are not stationary."""
        if self.a > 1 - 1e-6:
            raise Refusal(tr("The model is not stationary if every claim recurs for ever: give less than 1."), "a")


@dataclass(frozen=True)
class PoissonMa1(_CountModel):
    """Dependent claim counts: each of last year's new claims recurs with the probability `a`, once only."""

    family = "poisson_ma1"
    title = tr("Poisson MA(1) counts")

    @property
    def process(self) -> PoissonMa1Process:
        """The process of yearly results, which can be simulated and has an exact adjustment coefficient."""
        return PoissonMa1Process(self.rate, self.scale, self.premium, self.a)
