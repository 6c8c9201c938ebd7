"""The former place of the treaty terms."""

from ..treaties.terms import WHOLE, Layer, Slices, StopLoss, View, is_unbounded
from ..treaties.treaty import Share, Treaty

__all__ = ["WHOLE", "Layer", "Share", "Slices", "StopLoss", "Treaty", "View", "is_unbounded"]
