"""Kernel estimators of the claim-size density."""
