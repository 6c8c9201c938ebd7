"""The collective model: the law of a year's total loss, gross and after reinsurance."""
