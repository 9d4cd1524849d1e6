"""Figures, tables and prose. Fits nothing."""
