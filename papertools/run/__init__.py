"""Running notebooks, and saving what they make. Holds no statistics."""
