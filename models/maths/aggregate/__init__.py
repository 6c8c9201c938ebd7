"""The collective model: the law of a random sum of claims."""
