"""The panels of the workspace."""
