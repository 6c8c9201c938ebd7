"""The study: its sections, their order, running them, and the files that hold one."""
