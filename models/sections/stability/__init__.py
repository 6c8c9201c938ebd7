"""Strong stability: how far the probability of ruin can move when claims are taken to be exponential."""
