"""Programmes that one click adds to the study."""

from dataclasses import replace

from ...book.settlement import Sweep
from ...core.notices import Remedy
from ...core.text import tr
from ...core.wording import ENGLISH
from ...maths.reinsurance.retention_sweep import nearest_round
from .options import LayerOptions
from .result import ReinsuranceResult

_FIRST_LOADING = 0.3  # only a start: it is named on the button and stands in the table of layers


def first_layer(result: ReinsuranceResult) -> LayerOptions | None:
    """A layer to start from: from about the claim of once a year to that of once in 200 years."""
    low, high = result.return_levels[1], result.return_levels[200]
    if not 0 < low <= high < 1e90:
        return None
    retention = nearest_round(min(low, high / 2))
    return LayerOptions(nearest_round(high - retention), retention, loading=_FIRST_LOADING)


def adopt_retention(result: ReinsuranceResult, sweep: Sweep, at: int) -> Remedy | None:
    """Adds one point of the sweep as a programme; None if the study has it already."""
    offer, swept = sweep.appraisals[at].price.offer, result.options.programmes[result.swept]
    if any(programme.appraisal.price.offer == offer for programme in result.programmes):
        return None
    programme = replace(
        swept,
        name=f"{swept.name} xs {ENGLISH.number(sweep.retentions[at], 'short')}".replace(",", "\u00a0"),
        layers=tuple(map(LayerOptions.of, offer.programme.layers, offer.layer_quotes)),
        stop_loss=swept.stop_loss and replace(swept.stop_loss, **offer.stop_loss_quote._asdict()),
    )
    return Remedy(tr("Add as a programme"), {"reinsurance.programmes": result.options.with_programme(programme)})
