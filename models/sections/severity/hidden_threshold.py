"""Spots claims that start abruptly, as they do above a reporting threshold."""

import math

from ...core.claims import Claims
from ...core.notices import Notice, Remedy
from ...core.text import tr
from ...maths.fitting.weighted_samples import exact_sample


def hidden_threshold_notices(claims: Claims) -> list[Notice]:
    """Suggest a reporting threshold where none is set, but a tenth of the claims crowd just above the smallest."""
    count, ascending = len(claims), claims.ascending
    if claims.truncation or count < 100 or len(exact_sample(claims).amounts) < 20:
        return []
    smallest, decile, median = (float(ascending[at]) for at in (0, count // 10, count // 2))
    if decile > 1.5 * smallest or decile - smallest >= 0.25 * (median - smallest):
        return []
    threshold = _roundest(smallest, room=10 * (decile - smallest) / (count // 10))
    message = tr(
        "The claims start abruptly at {smallest:amount}: if smaller ones go unreported, set the reporting "
        "threshold, which changes every fit.",
        smallest=smallest,
    )
    remedy = Remedy(
        tr("Set the reporting threshold to {threshold:amount}", threshold=threshold), {"data.truncation": threshold}
    )
    return [Notice("possible_truncation", message, warning=False, remedies=(remedy,))]


def _roundest(amount: float, room: float) -> float:
    """The number with the fewest digits that is at most `room` below `amount`."""
    top = math.floor(math.log10(amount))
    for exponent in range(top, top - 6, -1):
        rounded = float(f"{math.floor(amount / 10.0**exponent + 1e-9)}e{exponent}")
        if amount - room <= rounded <= amount:
            return rounded
    return amount
