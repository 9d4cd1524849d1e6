"""Printed values, their checks, and stand-in samples."""
