"""Ruin by simulation."""
