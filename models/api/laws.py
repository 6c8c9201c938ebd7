"""Claim-size laws as scripts pass them from one function to the next."""

import weakref
from typing import Any

from ..core.codec import check_options
from ..core.notices import Notice
from ..core.text import Text, tr
from ..maths.laws.law import Law
from ..sections.contract import Inputs, NamedLaw
from ..sections.law_spec import LawSpec
from .arguments import plain

# The title and the notices of each law handed out, by its identity: two laws may be equal and only one fitted.
_ORIGINS: dict[int, tuple[Text, tuple[Notice, ...]]] = {}


def claim_size_law(family: str, **parameters: Any) -> Law:
    """A typed law, with the parameters and the optional `limit` that a study takes."""
    spec = LawSpec.from_json(plain({"family": family, **parameters}), "law")
    check_options(spec, "law")
    return handed_out(Inputs().law(spec, "law"))


def handed_out(named: NamedLaw) -> Law:
    """The bare law. Its notices reach whatever is computed from it later, as they do in a study."""
    key = id(named.law)
    if key not in _ORIGINS:
        weakref.finalize(named.law, _ORIGINS.pop, key)
    _ORIGINS[key] = named.title, named.notices
    return named.law


def taken_back(law: Law) -> NamedLaw:
    return NamedLaw(law, *_ORIGINS.get(id(law), (tr("the law given"), ())))
