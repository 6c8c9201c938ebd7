"""Kernel estimates of the claim-size law."""
