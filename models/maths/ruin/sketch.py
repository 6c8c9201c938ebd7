"""The former name of `approximate_ruin`."""

from .ruin_curve import approximate_ruin as quick_ruin

__all__ = ["quick_ruin"]
