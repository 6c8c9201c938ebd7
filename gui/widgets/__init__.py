"""Widgets that know options, views and notices, but no particular analysis."""
