"""The report on a user's own fish: a function for each section, whose result shows itself."""
