"""The predictive law of next year's loss, and the simulated years that stand for it."""
