"""Running notebooks, saving what they make, and the command line. Holds no statistics."""
