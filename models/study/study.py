"""The study: one immutable description of an analysis."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..core.notices import Refusal
from ..core.options import with_value
from ..core.text import tr
from .address import UNNAMED_LINE
from .presentation import Presentation
from .registry import ORDER, section


@dataclass(frozen=True)
class Study:
    """The options of each section, and the claims file that they read. Every edit makes a new study."""

    sections: Mapping[str, Any] = field(default_factory=dict)  # options by section name
    claims_file: Path | None = None  # the file that `data.file` names, or a private copy of it
    presentation: Presentation = field(default_factory=Presentation)

    @property
    def line_names(self) -> tuple[str, ...]:
        """The lines of business. A study with one claims file, or none, is one unnamed line."""
        return (UNNAMED_LINE,)

    def line(self, name: str) -> "Study":
        """The sections and the claims file of one line."""
        if name not in self.line_names:
            raise LookupError(f"the study has no line {name!r}")
        return self

    def options(self, name: str) -> Any:
        """The section's options, or those that it would start with."""
        if name in self.sections:
            return self.sections[name]
        standalone = section(name).standalone
        return section(name).options() if "data" in self.sections or standalone is None else standalone

    def with_section(self, name: str, options: Any) -> "Study":
        """The study with this section added, or its options replaced. Sections stay in the order of computing."""
        sections = {**self.sections, name: options}
        return replace(self, sections={key: sections[key] for key in ORDER if key in sections})

    def without(self, name: str) -> "Study":
        """The study less this one section, even if others rest on it."""
        return replace(self, sections={key: options for key, options in self.sections.items() if key != name})

    def including(self, names: Iterable[str]) -> "Study":
        """The study with these sections and all that any section needs, at their defaults. Claims are never added."""
        study = self
        wanted = {*names, *self.sections}
        for name in reversed(ORDER):
            if name in wanted and name != "data":
                study = study.with_section(name, study.options(name))
                wanted |= section(name).needs(study.sections[name])
        return study

    def edited(self, edits: Mapping[str, object]) -> "Study":
        """The study with new values at dotted keys such as ``tail.threshold``."""
        study = self
        for key, value in edits.items():
            name, _, path = key.partition(".")
            study = study.with_section(name, with_value(study.options(name), path, value))
        return study.including(())

    def needs(self, name: str) -> list[str]:
        """The sections that `name` rests on, directly or not, in order."""
        found: set[str] = set()
        for candidate in reversed(ORDER[: ORDER.index(name) + 1]):
            if candidate in self.sections and (candidate == name or candidate in found):
                found |= section(candidate).needs(self.sections[candidate])
                found |= section(candidate).uses & self.sections.keys()
        return [candidate for candidate in ORDER if candidate in found]

    def reads(self, name: str) -> list[str]:
        """The sections whose options, but not results, `name` rests on."""
        wanted = section(name).reads(self.sections[name]) if name in self.sections else set()
        # A model's settings include those of the model that it is built on, as a tail's do its kernel body's.
        for read in wanted & self.sections.keys():
            wanted = wanted | (section(read).needs(self.sections[read]) - {"data"})
        return [candidate for candidate in self.sections if candidate in wanted]

    def check_claims_are_given(self, name: str) -> None:
        """Refuses a section that rests on claims, where the study has no claims file."""
        if "data" in self.needs(name) and "data" not in self.sections:
            message = tr(
                "This needs claims: open a claims file, or type each law and parameter that would come from it."
            )
            raise Refusal(message, name)
