"""The contract between a study and each of its analyses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from .core.claims import Claims
from .core.notices import Notice, Refusal, Remedy
from .core.options import options_of
from .core.progress import Progress
from .core.text import Text, tr
from .core.views import Display, Summary
from .laws.atomic import Empirical
from .laws.law import Law
from .laws.layered import limited
from .laws.spec import LawSpec


class Result(Protocol):
    @property
    def notices(self) -> Sequence[Notice]: ...

    def figures(self) -> Mapping[str, object]:
        """What `main.py run` prints. Arrays and infinities are converted; None marks what is unavailable."""


@dataclass(frozen=True, eq=False)
class NamedLaw:
    """A law, the words that name it inside a sentence, and the notices that its users must pass on."""

    law: Law
    title: Text
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class Inputs:
    """The options and results of the sections that one needs, directly or not.

    The result of "data" has `claims`. Those of "severity", "kernel" and "tail" have
    `claim_law(family: str | None) -> NamedLaw`.
    """

    options: Mapping[str, Any] = field(default_factory=dict)
    results: Mapping[str, Any] = field(default_factory=dict)
    claims_file: Path | None = None  # where to read `data.file`: it may be a project's own copy

    @property
    def claims(self) -> Claims:
        claims: Claims = self.results["data"].claims
        return claims

    def rate(self, key: str) -> float:
        """The data's claims a year, for the option at `key` that was left out."""
        if self.claims.rate is None:
            message = tr(
                "The claims have no dates, so their yearly rate is unknown: give the years that they cover "
                "(data.years) or type the rate."
            )
            raise Refusal(message, key, (Remedy(tr("The file covers one year"), {"data.years": 1.0}),))
        return self.claims.rate

    def law(self, spec: LawSpec, key: str) -> NamedLaw:
        """The law that the option at `key` names."""
        if spec.typed is not None:
            named = NamedLaw(spec.typed, _typed_title(spec.typed))
        elif spec.source == "claims":
            named = self._empirical_law()
        else:
            try:
                named = self.results[str(spec.source)].claim_law(spec.family)
            except Refusal as refusal:
                raise (refusal if refusal.key else refusal.under(key)) from None
        if spec.limit is None:
            return named
        title = tr("{law}, limited to {limit:amount}", law=named.title, limit=spec.limit)
        return replace(named, law=limited(named.law, spec.limit), title=title)

    def _empirical_law(self) -> NamedLaw:
        claims = self.claims
        message = tr(
            "No claim can exceed the largest one seen, {largest:amount}, so high quantiles may be too low: "
            "compare with a fitted tail.",
            largest=float(claims.ascending[-1]),
        )
        notices = [Notice("no_tail_mass", message)]
        if claims.censored is not None and claims.censored.any():
            notices.append(Notice("censoring_ignored", tr("Capped claims count at their capped amounts.")))
        return NamedLaw(Empirical(claims.amounts), tr("the claims themselves"), tuple(notices))


def _typed_title(law: Any) -> Text:
    parameters = tuple(
        tr("{name} = {value}", name=option.meta.label, value=getattr(law, option.name))
        for option in options_of(type(law))
        if not option.many
    )
    return tr("{name} ({details})", name=law.title, details=parameters) if parameters else law.title


OptionsT = TypeVar("OptionsT")
ResultT = TypeVar("ResultT", bound=Result)


@dataclass(frozen=True)
class Section(Generic[OptionsT, ResultT]):
    """One analysis. `display` and `summary` run in the worker too, but only for the window and the report."""

    options: type[OptionsT]  # a frozen dataclass whose defaults suit a claims file
    needs: Callable[[OptionsT], set[str]]
    run: Callable[[Inputs, OptionsT, Progress], ResultT]
    display: Callable[[ResultT, Progress], Display]
    summary: Callable[[ResultT], Summary]
    methods: Callable[[ResultT], Sequence[Text]]  # for the report: what was used, with references
    uses: frozenset[str] = frozenset()  # sections to compute first if the study has them
    standalone: OptionsT | None = None  # where the form starts when no claims are open
    costly: Callable[[OptionsT], bool] = lambda options: False  # waits for Run instead of following edits
    estimate: Callable[[Inputs, OptionsT], float] | None = None  # seconds; a long run asks before it starts
