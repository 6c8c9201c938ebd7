"""The sections of a study, in the order in which they are computed."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..core.text import tr

if TYPE_CHECKING:
    from ..section import Section

# Each package has a module `section` with a `SECTION`. They load on first use, to keep the start quick.
_PACKAGES_AND_TITLES = {
    "data": ("data", tr("Claims")),
    "severity": ("severity", tr("Parametric fits")),
    "kernel": ("kernels", tr("Kernel density")),
    "tail": ("extremes", tr("Tail above a threshold")),
    "maxima": ("maxima", tr("Block maxima")),
    "comparison": ("comparison", tr("Test on later years")),
    "collective": ("collective", tr("Yearly loss")),
    "individual": ("individual", tr("Individual model")),
    "ruin": ("ruin", tr("Ruin and capital")),
    "company": ("company", tr("Several lines")),
    "dependence": ("dependence", tr("Dependent years")),
    "stability": ("stability", tr("Strong stability")),
    "uncertainty": ("uncertainty", tr("Errors of the figures")),
}

TITLES = {name: title for name, (_, title) in _PACKAGES_AND_TITLES.items()}
ORDER = tuple(TITLES)
MAIN_JOB = ("severity", "kernel", "tail", "collective", "ruin", "uncertainty")


@cache
def section(name: str) -> "Section[Any, Any]":
    found: Section[Any, Any] = import_module(f"...{_PACKAGES_AND_TITLES[name][0]}.section", __name__).SECTION
    return found
