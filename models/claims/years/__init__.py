"""The table of years: exposure, index, share reported, and the years that are plainly short."""
