"""Capital over one year and over a plan, for one line of business or several."""
