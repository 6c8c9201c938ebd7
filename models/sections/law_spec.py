"""How a study names a claim-size law: typed, or taken from another section."""

from dataclasses import dataclass

from ..core.codec import as_object, not_a_choice, read_family, read_value, unknown_key, write_options
from ..core.notices import Refusal, Remedy
from ..core.options import option, options_of
from ..core.text import tr
from ..maths.laws.families.family import Family
from ..maths.laws.families.registry import FAMILIES, FITTED

SOURCES = {
    "tail": tr("Body with fitted tail"),
    "severity": tr("Parametric fit"),
    "kernel": tr("Kernel estimate"),
    "claims": tr("The claims themselves"),
}


@dataclass(frozen=True)
class LawSpec:
    """A claim-size law as a study names it: typed, or taken from a section, with an optional claim limit.

    Either `typed` or `source` is set. With the source "severity", `family` picks a fit.
    """

    source: str | None = None
    family: str | None = None
    typed: Family | None = None
    limit: float | None = option(
        None, tr("Claim limit"), tr("The most that one claim can cost."), above=0, kind="amount", none=tr("None")
    )

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first."""
        return set() if self.source is None else {"data" if self.source == "claims" else self.source}

    def check(self) -> None:
        """Refuse typed parameters that do not make a law together."""
        if self.typed is not None and hasattr(self.typed, "check"):
            self.typed.check()

    @classmethod
    def from_json(cls, raw: object, key: str) -> "LawSpec":
        """Read a study's law: a "family" with its parameters, or the source that it comes "from"."""
        given = dict(as_object(raw, key))
        limit = read_value(options_of(cls)[0], given.pop("limit", None), f"{key}.limit")
        if "from" not in given:
            if "family" not in given:
                raise Refusal(tr("A law needs the key “family” with its parameters, or the key “from”."), key)
            return cls(typed=read_family(FAMILIES, given, key), limit=limit)
        source = given.pop("from")
        if not isinstance(source, str) or source not in SOURCES:
            raise not_a_choice(source, SOURCES, f"{key}.from")
        family = given.pop("family", None) if source == "severity" else None
        if family is not None and family not in FITTED:
            raise not_a_choice(family, FITTED, f"{key}.family")
        if given:
            known = ("from", "limit", "family") if source == "severity" else ("from", "limit")
            raise unknown_key(next(iter(given)), known, key)
        return cls(source, family, limit=limit)

    def to_json(self) -> dict[str, object]:
        """The law as a study file writes it."""
        if self.typed is not None:
            return {"family": self.typed.family, **write_options(self.typed), "limit": self.limit}
        picked = {"family": self.family} if self.source == "severity" else {}
        return {"from": self.source, **picked, "limit": self.limit}


def limit_remedy(limit: float, *keys: str) -> Remedy:
    """The way out of a tail too heavy to price: this claim limit, at each of the study `keys`."""
    return Remedy(tr("Limit each claim to {limit:amount}", limit=limit), dict.fromkeys(keys, limit))
