"""The public functions for scripts."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ..core.codec import check_options
from ..core.notices import Refusal
from ..maths.laws.law import Law
from ..sections.contract import Inputs
from ..sections.law_spec import LawSpec
from .opening import opened
from .running import results_to_json, run_sections
from .study_file import study_from_json

__all__ = ["Refusal", "claim_size_law", "run_study"]


def run_study(
    study: Mapping[str, Any] | str | PathLike[str], data: str | PathLike[str] | None = None
) -> dict[str, Any]:
    """What `lundberg run` prints, for a study or project file or for a study given as a dictionary.

    `data` replaces the claims file. Raises `Refusal` for anything that cannot be computed.
    """
    claims_file = None if data is None else Path(data)
    if isinstance(study, Mapping):
        built = study_from_json(dict(study), Path.cwd(), claims_file)
        return results_to_json(built, run_sections(built))
    with opened(Path(study), claims_file) as built:
        return results_to_json(built, run_sections(built))


def claim_size_law(family: str, **parameters: Any) -> Law:
    """A typed law, with the parameters and the optional `limit` that a study takes."""
    spec = LawSpec.from_json({"family": family, **parameters}, "law")
    check_options(spec, "law")
    return Inputs().law(spec, "law").law
