"""Claim-size laws: one interface, and the laws that are built from others."""
