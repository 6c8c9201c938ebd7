"""Runs a whole study."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from ..study.address import of_line
from ..study.opening import opened
from ..study.running import results_to_json, run_lines
from ..study.study import Study
from ..study.study_file import study_from_json
from .arguments import plain
from .claims_table import with_table

if TYPE_CHECKING:
    import pandas as pd

StudySource: TypeAlias = Mapping[str, Any] | str | PathLike[str]
Data: TypeAlias = "str | PathLike[str] | pd.DataFrame | pd.Series | ArrayLike"


def run_study(study: StudySource, data: "Data | None" = None) -> dict[str, Any]:
    """Compute every section of a study, as `lundberg run` does.

    Args:
        study: The path of a study or a project, or a dictionary with the keys of each section under its name.
        data: Claims to replace the study's own: a path, a DataFrame read as a file would be, or amounts.

    Returns:
        What `lundberg run` prints: the figures and the `notices` of each section, under its name.

    With `data`, the study needs no section of that name. Raises `Refusal` for anything that cannot be computed.

    >>> results = lundberg.run_study({"data": {"years": 2}}, data=[100, 250, 400, 1250])
    >>> results["data"]["total"], results["data"]["rate"]
    (2000.0, 2.0)
    """
    with study_on(study, data) as built:
        return results_to_json(built, of_line(run_lines(built)))


@contextmanager
def study_on(study: StudySource, data: "Data | None") -> Iterator[Study]:
    """Open a study on its own claims, or on `data` in their place.

    Claims that were given in memory, or that a project holds, can be read only inside the block.
    """
    with ExitStack() as stack:
        table = claims_file = None
        if isinstance(data, str | PathLike):
            claims_file = Path(data)
        elif data is not None:
            table, claims_file = data, Path(stack.enter_context(TemporaryDirectory(prefix="lundberg-")), "claims.csv")
        if isinstance(study, Mapping):
            built = study_from_json(plain(study), Path.cwd(), claims_file)
        else:
            built = stack.enter_context(opened(Path(study), claims_file))
        yield built if table is None else with_table(built, table)
