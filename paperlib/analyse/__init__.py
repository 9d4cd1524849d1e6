"""Curves, fits and tests. Knows nothing of files, plots or any one paper."""
