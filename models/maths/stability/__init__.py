"""Strong stability of the probability of ruin."""
