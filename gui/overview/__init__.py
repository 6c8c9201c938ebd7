"""The overview: the answer on one page, and its line in the other panels."""
