"""Ruin theory for the Cramér-Lundberg process."""
