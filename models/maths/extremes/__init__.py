"""Extreme value theory: peaks over a threshold, and block maxima."""
