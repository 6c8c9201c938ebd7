"""The rows of a table: their reading, the totals among them, and the repeats of one claim."""
