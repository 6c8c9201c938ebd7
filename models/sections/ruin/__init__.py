"""Ruin of the Cramér-Lundberg surplus: ultimate or within a horizon, computed or simulated."""
