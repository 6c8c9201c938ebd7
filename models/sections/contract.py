"""The contract between a study and each of its analyses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, Protocol, TypeVar, cast

from ..core.cache import NO_CACHE, Cache
from ..core.claims import Claims
from ..core.notices import Notice, Refusal, Remedy
from ..core.options import options_of
from ..core.progress import Progress
from ..core.text import Text, tr
from ..core.views import Display, Summary
from ..maths.laws.atomic import Empirical
from ..maths.laws.families.family import Family
from ..maths.laws.law import Law
from ..maths.laws.layered import limited
from .law_spec import LawSpec, limit_remedy

T = TypeVar("T")


class Result(Protocol):
    """What every section gives back: its figures, and the notices that qualify them."""

    @property
    def notices(self) -> Sequence[Notice]:
        """The warnings and remarks that a reader of the figures must be told."""
        ...

    def figures(self) -> Mapping[str, object]:
        """The figures that a study prints. Arrays and infinities are converted; None marks what is unavailable."""


@dataclass(frozen=True, eq=False)
class NamedLaw:
    """A law, the words that name it inside a sentence, and the notices that its users must pass on."""

    law: Law
    title: Text
    notices: tuple[Notice, ...] = ()


class LawSource(Result, Protocol):
    """The result of a section that a study may take a claim-size law from."""

    def claim_law(self, family: str | None) -> NamedLaw:
        """The fitted claim-size law. `family` picks one of several fits, and None takes the best."""
        ...

    def refit(self, claims: Claims, family: str | None, progress: Progress) -> Law:
        """The law that the same model gives when it is fitted to other `claims`, such as a resample."""
        ...


@dataclass(frozen=True, eq=False)
class Inputs:
    """The options and results of the sections that one needs, directly or not. They are asked for by their class."""

    options: Mapping[str, object] = field(default_factory=dict)
    results: Mapping[str, Result] = field(default_factory=dict)
    claims_file: Path | None = None  # where to read `data.file`: it may be a project's own copy
    claims_if_any: Claims | None = None
    cache: Cache = NO_CACHE

    def find(self, kind: type[T]) -> T | None:
        """The options or the result of this class, if the study has its section."""
        return next((item for item in (*self.options.values(), *self.results.values()) if isinstance(item, kind)), None)

    def get(self, kind: type[T]) -> T:
        """The options or the result of this class, whose section is named in `needs`."""
        found = self.find(kind)
        if found is None:
            raise LookupError(f"{kind.__name__} is not among the inputs")
        return found

    def law_source(self, name: str) -> LawSource:
        """The result of the section `name`, as the source of a claim-size law."""
        return cast(LawSource, self.results[name])

    @property
    def claims(self) -> Claims:
        """The claims, for a section that names "data" in its `needs`."""
        if self.claims_if_any is None:
            raise LookupError("the claims are not among the inputs")
        return self.claims_if_any

    def rate(self, key: str) -> float:
        """The data's claims a year, for the option at `key` that was left out."""
        if self.claims.rate is None:
            message = tr(
                "The claims have no dates, so their yearly rate is unknown: give the years that they cover "
                "or type the rate."
            )
            raise Refusal(message, key, (Remedy(tr("The file covers one year"), {"data.years": 1.0}),))
        return self.claims.rate

    def law(self, spec: LawSpec, key: str) -> NamedLaw:
        """The law that the option at `key` names."""
        if spec.typed is not None:
            named = NamedLaw(spec.typed, _typed_title(spec.typed))
        elif spec.source == "claims":
            named = empirical_law(self.claims)
        else:
            try:
                named = self.law_source(str(spec.source)).claim_law(spec.family)
            except Refusal as refusal:
                raise (refusal if refusal.key else refusal.under(key)) from None
        named = replace(named, notices=tuple(self._answered(notice, spec, key) for notice in named.notices))
        if spec.limit is None:
            return named
        title = tr("{law}, limited to {limit:amount}", law=named.title, limit=spec.limit)
        return replace(named, law=limited(named.law, spec.limit), title=title)

    def _answered(self, notice: Notice, spec: LawSpec, key: str) -> Notice:
        """A limit answers the warning that a law is that of the loss before the policy limit."""
        if notice.code != "capped_claims" or self.claims.censored is None:
            return notice
        if spec.limit is not None:
            return replace(notice, warning=False)
        largest = float(self.claims.amounts[self.claims.censored].max())
        return replace(notice, remedies=(limit_remedy(largest, f"{key}.limit"),))


def empirical_law(claims: Claims) -> NamedLaw:
    """The claims themselves as a law, with the notices of what that leaves out."""
    message = tr(
        "No claim can exceed the largest one seen, {largest:amount}, so high quantiles may be too low: "
        "compare with a fitted tail.",
        largest=float(claims.ascending[-1]),
    )
    notices = [Notice("no_tail_mass", message)]
    if claims.censored is not None and claims.censored.any():
        notices.append(Notice("censoring_ignored", tr("Capped claims count at their capped amounts.")))
    return NamedLaw(Empirical(claims.amounts), tr("the claims themselves"), tuple(notices))


def _typed_title(law: Family) -> Text:
    parameters = tuple(
        tr("{name} = {value}", name=option.meta.label, value=getattr(law, option.name))
        for option in options_of(type(law))
        if not option.many
    )
    return tr("{name} ({details})", name=law.title, details=parameters) if parameters else law.title


OptionsT = TypeVar("OptionsT")
ResultT = TypeVar("ResultT", bound=Result)


@dataclass(frozen=True)
class Part(Generic[ResultT]):
    """A further part of a section. It takes the result so far, and returns it with more."""

    title: Text
    run: Callable[[Inputs, ResultT, Progress], ResultT]


@dataclass(frozen=True)
class Section(Generic[OptionsT, ResultT]):
    """One analysis. `display` and `summary` run in the worker too, but only for the window and the report."""

    options: type[OptionsT]  # a frozen dataclass whose defaults suit a claims file
    needs: Callable[[OptionsT], set[str]]
    run: Callable[[Inputs, OptionsT, Progress], ResultT]
    display: Callable[[ResultT, Progress], Display]
    summary: Callable[[ResultT], Summary]
    methods: Callable[[ResultT], Sequence[Text]]  # for the report: what was used, with references
    parts: tuple[Part[ResultT], ...] = ()  # computed in turn after `run`; the window shows each as it comes
    uses: frozenset[str] = frozenset()  # sections to compute first if the study has them
    reads: Callable[[OptionsT], set[str]] = lambda options: set()  # sections whose options alone matter, if present
    standalone: OptionsT | None = None  # where the form starts when no claims are open
    costly: Callable[[OptionsT], bool] = lambda options: False  # waits for Run instead of following edits
    estimate: Callable[[Inputs, OptionsT], float] | None = None  # seconds; a long run asks before it starts
