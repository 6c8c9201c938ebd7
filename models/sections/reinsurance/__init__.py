"""Named reinsurance programmes, priced and compared on the forecast's years."""
