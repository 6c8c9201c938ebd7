"""Runs one section as a study would, on claims or a law that are in memory, or on the results of an earlier call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, TypeAlias, cast

from numpy.typing import ArrayLike

from ..claims.options import DataOptions
from ..core.cache import Cache
from ..core.claims import Claims
from ..core.codec import read_options
from ..core.notices import Notice
from ..core.progress import SILENT
from ..core.wording import ENGLISH
from ..maths.laws.families.family import Family
from ..maths.laws.law import Law
from ..maths.laws.layered import limited
from ..sections.contract import Inputs, NamedLaw, Result
from ..sections.law_spec import LawSpec
from ..study.registry import section
from ..study.running import inputs_of, results_to_json, run_whole
from ..study.study import Study
from .arguments import claims_of, plain
from .laws import taken_back

Frequency: TypeAlias = float | Mapping[str, Any] | ArrayLike
Severity: TypeAlias = Law | Mapping[str, Any] | ArrayLike


@dataclass(frozen=True, eq=False)
class Run:
    """A script's study with the sections computed so far, and the options, figures and notices of the last one."""

    study: Study = field(default_factory=Study)
    results: Mapping[str, Result] = field(default_factory=dict)
    law: NamedLaw | None = None  # the one that the script passed as the claim size
    claims: Claims | None = None  # those that the script passed as bare amounts
    cache: Cache = field(default_factory=Cache)  # it goes with the last result that rests on it
    options: Any = None
    result: Any = None
    figures: dict[str, Any] = field(default_factory=dict)
    notices: list[dict[str, str]] = field(default_factory=list)  # those of the earlier calls come first

    def then(self, name: str, keys: Mapping[str, Any], severity: LawSpec | None = None) -> "Run":
        """Compute one more section, after any that it needs, at their defaults. Results that are at hand are kept."""
        options = read_options(section(name).options, plain(keys), name)
        options = options if severity is None else replace(options, severity=severity)
        study, results = self.study.with_section(name, options).including(()), dict(self.results)
        study.check_claims_are_given(name)
        for key in study.needs(name):
            if key not in results and (key != "data" or self.claims is None):
                results[key] = self._computed(study, key, results)
        results[name] = self._computed(study, name, results)
        figures = results_to_json(study, {name: results[name]})[name]
        notices = [*self.notices, *(notice for notice in figures.pop("notices") if notice not in self.notices)]
        return Run(study, results, self.law, self.claims, self.cache, options, results[name], figures, notices)

    def with_options(self, name: str, keys: Mapping[str, Any]) -> "Run":
        """Set the options of a section that another reads, without computing it."""
        return replace(
            self, study=self.study.with_section(name, read_options(section(name).options, plain(keys), name))
        )

    def _computed(self, study: Study, name: str, results: Mapping[str, Result]) -> Result:
        inputs = inputs_of(study, name, results, self.cache, self.claims)
        given = _Inputs(**vars(inputs), given=self.law)
        return run_whole(study, name, given, SILENT)


@dataclass(frozen=True, eq=False)
class _Inputs(Inputs):
    """In these inputs a typed law may be any law, with the title and the notices that it was handed out with."""

    given: NamedLaw | None = field(default=None, kw_only=True)

    def law(self, spec: LawSpec, key: str) -> NamedLaw:
        if self.given is None or spec.typed is not self.given.law:
            return super().law(spec, key)
        return self.given if spec.limit is None else replace(self.given, law=limited(self.given.law, spec.limit))


def on_claims(claims: Claims, notices: Sequence[Notice]) -> Run:
    """Start a run on claims that are in memory, with the `notices` of the amounts that were skipped."""
    study = Study().with_section("data", DataOptions(truncation=claims.truncation, years=claims.years))
    return Run(study, claims=claims, notices=_printed(notices))


def with_severity(run: Run, severity: Severity, key: str) -> tuple[Run, LawSpec]:
    """Take a script's claim size into the run, and name it as a section's options do.

    `severity` is a law, a fit that has one, the key as a study writes it, or the amounts of past claims.
    """
    if isinstance(law := getattr(severity, "law", severity), Law):
        named = taken_back(law)
        notices = [*run.notices, *_printed([notice for notice in named.notices if notice.code != "infinite_mean"])]
        return replace(run, law=named, notices=notices), LawSpec(typed=cast(Family, law))
    if isinstance(severity, Mapping):
        return run, LawSpec.from_json(plain(severity), key)
    return on_claims(*claims_of(severity)), LawSpec(source="claims")


def run_on_law(name: str, keys: Mapping[str, Any], severity: Severity) -> Run:
    """Compute the section `name` alone, with these `keys` and this claim size."""
    run, spec = with_severity(Run(), severity, f"{name}.severity")
    return run.then(name, keys, spec)


def count_keys(frequency: Frequency) -> object:
    """The key `frequency` of a study, from a Poisson rate, past yearly counts, or the key itself."""
    if isinstance(frequency, Mapping):
        return frequency
    return {"family": "poisson", "mean" if isinstance(frequency, Real) else "counts": frequency}


def _printed(notices: Sequence[Notice]) -> list[dict[str, str]]:
    return [{"code": notice.code, "message": ENGLISH(notice.message)} for notice in notices]
