"""The sections of a study, in the order in which they are computed. A new section is one entry here."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.text import Text, tr

if TYPE_CHECKING:
    from ..sections.contract import Section


class Entry(NamedTuple):
    """What the window must know of a section before its code has loaded."""

    title: Text
    panel: str  # the dock that shows it
    page: str  # its page in the manual
    purpose: Text  # what its empty panel says
    main_job: bool = False  # whether *Analyse* computes it


ENTRIES = {
    "data": Entry(
        tr("Claims"),
        "data_import",
        "data-import",
        tr("Open a claims file, drop one on the window, or paste a table from a spreadsheet."),
    ),
    "forecast": Entry(
        tr("Forecast"),
        "forecast",
        "forecast",
        tr("Forecasts next year's loss from the past years, and shows how such forecasts would have fared."),
        main_job=True,
    ),
    "reinsurance": Entry(
        tr("Reinsurance"),
        "reinsurance",
        "reinsurance",
        tr("Prices layers, a quota share and a stop loss, and compares programmes by cost and capital."),
        main_job=True,
    ),
    "capital": Entry(
        tr("Capital"),
        "capital",
        "capital",
        tr("Finds the capital that one year requires, shares it among the lines, and projects it over the plan."),
        main_job=True,
    ),
    "severity": Entry(
        tr("Parametric fits"),
        "kernel_estimator",
        "claim-size-laws",
        tr("Fits the usual claim-size laws by maximum likelihood and ranks them."),
        main_job=True,
    ),
    "kernel": Entry(
        tr("Kernel density"),
        "kernel_estimator",
        "kernel-estimators",
        tr("Estimates the density of the claim sizes without assuming a law."),
        main_job=True,
    ),
    "tail": Entry(
        tr("Tail above a threshold"),
        "evt_threshold",
        "extreme-values",
        tr("Fits a generalised Pareto tail above a threshold that you can drag."),
        main_job=True,
    ),
    "maxima": Entry(
        tr("Block maxima"),
        "research",
        "block-maxima",
        tr("Fits an extreme-value law to the largest claim of each period."),
    ),
    "comparison": Entry(
        tr("Test on later years"),
        "research",
        "later-years",
        tr("Fits models on the early years and judges them on the later ones."),
    ),
    "collective": Entry(
        tr("Yearly loss"),
        "collective_model",
        "collective-model",
        tr("Computes the law of a year's total loss, with its VaR and TVaR."),
        main_job=True,
    ),
    "individual": Entry(
        tr("Individual model"),
        "research",
        "individual-model",
        tr("Computes the total loss of a table of policies, exactly and collectively."),
    ),
    "ruin": Entry(
        tr("Ruin and capital"),
        "ruin_simulator",
        "ruin",
        tr("Computes the probability of ruin and the capital that meets a target."),
        main_job=True,
    ),
    "company": Entry(
        tr("Several lines"),
        "research",
        "several-lines",
        tr("Compares the capital of lines that are pooled with that of lines standing alone."),
    ),
    "dependence": Entry(
        tr("Dependent years"),
        "research",
        "dependent-years",
        tr("Finds the adjustment coefficient when one year's result depends on the last."),
    ),
    "stability": Entry(
        tr("Strong stability"),
        "research",
        "strong-stability",
        tr("Bounds the error made by taking the claims to be exponential."),
    ),
    "uncertainty": Entry(
        tr("Parameter and model risk"),
        "uncertainty",
        "uncertainty",
        tr("Measures how far the figures could move with other claims or another model."),
    ),
}

TITLES = {name: entry.title for name, entry in ENTRIES.items()}
ORDER = tuple(ENTRIES)
MAIN_JOB = tuple(name for name, entry in ENTRIES.items() if entry.main_job)


@cache
def section(name: str) -> "Section[Any, Any]":
    """The `SECTION` of the folder named after the key. It loads on first use, to keep the start quick."""
    found: Section[Any, Any] = import_module(f"...sections.{name}.section", __name__).SECTION
    return found
