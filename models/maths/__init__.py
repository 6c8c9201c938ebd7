"""The mathematics: arrays in, result objects out. No words, options or views."""
