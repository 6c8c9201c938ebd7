"""Ruin of the Cramér-Lundberg surplus: for ever or within a horizon, computed or simulated."""
