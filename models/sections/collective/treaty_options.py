"""The reinsurance of the yearly loss, as a study gives it."""

from dataclasses import dataclass
from typing import Any

from ...core.options import option
from ...core.text import Text, tr
from ...maths.treaties import terms
from ...maths.treaties.terms import View

VIEWS: dict[View, Text] = {"gross": tr("Gross"), "ceded": tr("Ceded"), "net": tr("Net")}


def _retention(label: Text, help: Text, **details: Any) -> Any:
    return option(0.0, label, help, minimum=0, kind="amount", **details)


def _limit(label: Text, help: Text) -> Any:
    return option(None, label, help, above=0, kind="amount", none=tr("Unlimited"))


@dataclass(frozen=True)
class TreatyLayerOptions(terms.Layer):
    """An excess-of-loss layer on each claim, with its annual deductible and its annual limit."""

    retention: float = _retention(tr("Retention"), tr("The part of each claim that comes before the layer."))
    limit: float | None = _limit(tr("Layer limit"), tr("The most that the layer pays of one claim."))
    annual_deductible: float = _retention(
        tr("Annual deductible"), tr("The part of the year's losses to the layer that the insurer keeps.")
    )
    annual_limit: float | None = _limit(tr("Annual limit"), tr("The most that the layer pays in a year."))


@dataclass(frozen=True)
class TreatyStopLossOptions(terms.StopLoss):
    """A stop loss on the year's total, after the layer and the quota share."""

    retention: float = _retention(tr("Retention"), tr("The net yearly loss above which the stop loss pays."))
    limit: float | None = _limit(tr("Annual limit"), tr("The most that the stop loss pays in a year."))
