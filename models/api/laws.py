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
    """Make a claim-size law from known parameters, to use alone or as the `severity` of another function.

    Args:
        family: The name of the law as in a study, such as "gamma", "lognormal", "lomax" or "gpd".
        parameters: Those of the family, by name, and an optional `limit`: the most that one claim can cost.

    Returns:
        A law, with `pdf`, `cdf`, `sf`, `quantile`, `limited_mean`, `stop_loss`, `mean`, `variance` and `sample`.

    A Lomax law has the mean scale / (shape − 1), and a limit lowers it:

    >>> round(lundberg.claim_size_law("lomax", shape=3, scale=2000).mean)
    1000
    >>> round(lundberg.claim_size_law("lomax", shape=3, scale=2000, limit=2000).mean)
    750
    """
    spec = LawSpec.from_json(plain({"family": family, **parameters}), "law")
    check_options(spec, "law")
    return handed_out(Inputs().law(spec, "law"))


def handed_out(named: NamedLaw) -> Law:
    """The bare law to give to a script. Its notices reach whatever is computed from it later, as in a study."""
    key = id(named.law)
    if key not in _ORIGINS:
        weakref.finalize(named.law, _ORIGINS.pop, key)
    _ORIGINS[key] = named.title, named.notices
    return named.law


def taken_back(law: Law) -> NamedLaw:
    """A law that a script passes in, with the title and the notices that it was handed out with, if any."""
    return NamedLaw(law, *_ORIGINS.get(id(law), (tr("the law given"), ())))
