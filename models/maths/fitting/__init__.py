"""Fitting parametric laws to claims, and judging the fits."""
