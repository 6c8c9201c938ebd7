"""The public functions, for scripts and notebooks. Each runs the sections that a study would."""
