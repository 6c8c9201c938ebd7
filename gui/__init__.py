"""The window. It computes nothing: it edits a study and shows what the models make of it."""
