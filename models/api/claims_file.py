"""Reads a claims file into a DataFrame."""

import warnings
from os import PathLike
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ..core.wording import ENGLISH
from ..sections.data.analysis import DataResult
from ..study.running import results_to_json, run_sections
from .studies import study_on

if TYPE_CHECKING:
    import pandas as pd


def read_claims(path: str | PathLike[str], **options: Any) -> "pd.DataFrame":
    """Read a claims file as the application does, detecting its layout and its conventions for numbers and dates.

    Args:
        path: A text file, such as a CSV, or a workbook.
        options: The keys of the section `data`, such as `amount`, `date` and `truncation`, to settle any doubt.

    Returns:
        One row a claim. The columns are `amount`, then `date`, `cover` and `censored` where the file has them. The
        notices are in `attrs["notices"]`, and those that put the claims in doubt are also issued as warnings.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "claims.csv")
    ...     _ = path.write_text("Year;Amount\\n2023;1200,50\\n2023;80,00\\n2024;310,25\\n2024;95,00\\n")
    ...     claims = lundberg.read_claims(path)
    >>> claims["amount"].tolist()
    [1200.5, 80.0, 310.25, 95.0]
    """
    import pandas as pd

    with study_on({"data": options}, path) as study:
        results = run_sections(study)
    result = cast(DataResult, results["data"])
    claims = result.claims
    frame = pd.DataFrame({"amount": claims.amounts})
    if claims.dates is not None:
        frame["date"] = claims.dates.astype("datetime64[s]")
    if claims.segments is not None:
        frame["cover"] = np.array(claims.segment_names, dtype=object)[claims.segments]
    if claims.censored is not None:
        frame["censored"] = claims.censored
    notices = results_to_json(study, results)["data"]["notices"]
    frame.attrs = {"notices": notices, "lundberg": _remembered(result)}
    for notice in result.notices:
        if notice.warning:
            warnings.warn(ENGLISH(notice.message), stacklevel=2)
    return frame


def _remembered(result: DataResult) -> dict[str, object]:
    """The keys of `data` that the rows alone do not show. Those under "whole" hold only while no row is dropped."""
    claims = result.claims
    whole: dict[str, object] = {"years": result.options.years}
    if claims.period is not None and (claims.dates is None or not np.isnat(claims.dates).any()):
        whole |= {"start": str(claims.period[0]), "end": str(claims.period[1])}
    else:
        whole["years"] = claims.years
    return {"truncation": claims.truncation, "rows": len(claims), "whole": whole}
