"""Printed values, their checks, and stand-in samples. Knows nothing of plots."""
