"""The zip for Windows users who have no Python: its build, its set-up and its drop files."""
