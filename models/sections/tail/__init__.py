"""The tail above a threshold: its diagnostics, the choice of the threshold, and the spliced law."""
