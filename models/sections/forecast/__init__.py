"""The section “forecast”: next year’s loss, from the one model of the book."""
