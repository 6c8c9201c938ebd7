"""Claim-size laws: one interface, one file a family, and the laws derived from others."""
