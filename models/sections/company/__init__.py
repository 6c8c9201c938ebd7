"""A company of several independent lines: what pooling them saves."""
