"""The sections of a study: one folder for each study key, with its options, run, notices and views."""
