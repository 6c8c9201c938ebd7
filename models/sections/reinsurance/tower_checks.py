"""Terms that no treaty can have. Each refusal names the layer."""

import math
from collections.abc import Sequence

from ...core.notices import Refusal, Remedy
from ...core.text import Label, tr
from ...maths.treaties.terms import ROUNDING, Layer, Programme
from .names import layer_name

MOST_LAYERS = 30
MOST_REINSTATEMENTS = 100


def check_tower(layers: tuple[Layer, ...], programme: Label, key: str) -> None:
    """Refuse too many layers, a layer with impossible terms, or layers that together pay more than the claim."""
    if len(layers) > MOST_LAYERS:
        message = tr("“{programme}” has more than {most} layers: remove some.", programme=programme, most=MOST_LAYERS)
        raise Refusal(message, key)
    for at, layer in enumerate(layers):
        _check_layer(layer, layer_name(layer, at, programme), f"{key}.{at}")
    for low, _, over in Programme(layers).bands:
        if _share_paid_at_once([layers[at] for at in over]) > 1 + ROUNDING:
            lower, upper = sorted(over, key=lambda at: layers[at].retention)[-2:]
            message = tr(
                "Above {amount:short}, {upper} overlaps {lower}, so more than the claim would be recovered: move one "
                "of them, or lower the shares placed.",
                amount=low,
                upper=layer_name(layers[upper], upper, programme),
                lower=layer_name(layers[lower], lower, programme),
            )
            remedies: tuple[Remedy, ...] = ()
            if math.isfinite(top := layers[lower].top):
                label = tr("Start layer {number} at {amount:short}", number=upper + 1, amount=top)
                remedies = (Remedy(label, {f"reinsurance.{key}.{upper}.retention": top}),)
            raise Refusal(message, f"{key}.{upper}.retention", remedies)


def _check_layer(layer: Layer, name: Label, key: str) -> None:
    if layer.top <= layer.retention * (1 + 1e-9):
        raise Refusal(
            tr("The limit of {layer} is negligible beside its retention: raise it.", layer=name), f"{key}.limit"
        )
    if layer.reinstatements and layer.limit is None:
        message = tr("There is no limit to reinstate in {layer}: give it one, or clear its reinstatements.", layer=name)
        raise Refusal(message, f"{key}.reinstatements")
    if layer.reinstatements is not None and layer.limit is not None and layer.annual_limit is not None:
        message = tr("The reinstatements of {layer} already set its annual limit: clear one of the two.", layer=name)
        raise Refusal(message, f"{key}.annual_limit")
    if len(layer.reinstatements or ()) > MOST_REINSTATEMENTS:
        message = tr(
            "There are more than {most} reinstatements in {layer}: list fewer.", layer=name, most=MOST_REINSTATEMENTS
        )
        raise Refusal(message, f"{key}.reinstatements")


def _share_paid_at_once(layers: Sequence[Layer]) -> float:
    """The most that these layers pay of a part of a claim that they all cover.

    A back-up layer, whose annual deductible is the annual capacity of a layer of the same extent, never pays with it.
    """

    def paying(extent: tuple[float, float], losses: float) -> float:
        same = (layer for layer in layers if (layer.retention, layer.top) == extent)
        return sum(one.share for one in same if any(start <= losses < end for start, end, _ in one.recovered))

    starts = [layer.annual_deductible * (1 + ROUNDING) for layer in layers]
    extents = {(layer.retention, layer.top) for layer in layers}
    return sum(max(paying(extent, start) for start in starts) for extent in extents)
