"""Runs one section on claims or on a law that are in memory, as a study would run it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, NamedTuple, TypeAlias, cast

from numpy.typing import ArrayLike

from ..core.claims import Claims
from ..core.codec import check_options, read_options
from ..core.notices import Notice, Refusal
from ..core.progress import SILENT
from ..core.text import tr
from ..maths.laws.families.family import Family
from ..maths.laws.law import Law
from ..sections.contract import Inputs, NamedLaw, Result
from ..sections.law_spec import LawSpec
from ..study.registry import section
from ..study.running import results_to_json
from ..study.study import Study
from .arguments import claims_of, plain
from .laws import taken_back

Frequency: TypeAlias = float | Mapping[str, Any] | ArrayLike
Severity: TypeAlias = Law | Mapping[str, Any] | ArrayLike


class Run(NamedTuple):
    """A section's result, the figures that a study prints of it, and its notices after those of its inputs."""

    options: Any
    result: Any
    figures: dict[str, Any]
    notices: list[dict[str, str]]


@dataclass(frozen=True, eq=False)
class GivenClaims:
    """Stands for the result of the section "data"."""

    claims: Claims
    notices: Sequence[Notice]

    def figures(self) -> dict[str, object]:
        return {}


@dataclass(frozen=True, eq=False)
class _Inputs(Inputs):
    """In these inputs a typed law may be any law, with the title and the notices that it was handed out with."""

    given: NamedLaw | None = field(default=None, kw_only=True)

    def law(self, spec: LawSpec, key: str) -> NamedLaw:
        return self.given if self.given and spec.typed is self.given.law else super().law(spec, key)


def run_on_claims(name: str, keys: Mapping[str, Any], claims: GivenClaims) -> Run:
    """After any section that it needs, at its defaults."""
    return _run(name, read_options(section(name).options, plain(keys), name), {"data": claims})


def run_on_law(name: str, keys: Mapping[str, Any], severity: Severity) -> Run:
    """`severity` is a law, a fit that has one, a typed law as a study writes it, or the amounts of past claims."""
    options = read_options(section(name).options, plain(keys), name)
    if isinstance(law := getattr(severity, "law", severity), Law):
        return _run(name, replace(options, severity=LawSpec(typed=cast(Family, law))), {}, taken_back(law))
    if isinstance(severity, Mapping):
        return _run(name, replace(options, severity=LawSpec.from_json(plain(severity), f"{name}.severity")), {})
    claims = GivenClaims(*claims_of(severity))
    return _run(name, replace(options, severity=LawSpec(source="claims")), {"data": claims})


def count_keys(frequency: Frequency) -> object:
    """The key `frequency` of a study, from a Poisson rate, past yearly counts, or the key itself."""
    if isinstance(frequency, Mapping):
        return frequency
    return {"family": "poisson", "mean" if isinstance(frequency, Real) else "counts": frequency}


def _run(name: str, options: Any, results: dict[str, Result], law: NamedLaw | None = None) -> Run:
    study = Study().with_section(name, options).including(())
    for key, its_options in study.sections.items():
        check_options(its_options, key)
        if "data" in section(key).needs(its_options) and "data" not in results:
            raise Refusal(tr("No claims are given to fit this to: give each of its parameters."), key)
        results[key] = section(key).run(_Inputs(study.sections, dict(results), given=law), its_options, SILENT)
    printed = results_to_json(study.with_section("data", study.options("data")), results)
    notices = [notice for key in ("data", name) if key in printed for notice in printed[key].pop("notices")]
    return Run(options, results[name], printed[name], notices)
