"""The one chart widget."""
