"""Models fitted on the early years and judged on the later ones."""
