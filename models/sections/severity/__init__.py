"""Parametric claim-size laws, fitted and ranked."""
