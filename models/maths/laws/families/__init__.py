"""The named parametric families, one a file."""
