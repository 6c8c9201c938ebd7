"""The prices of reinsurance, and what a programme leaves to the insurer."""
