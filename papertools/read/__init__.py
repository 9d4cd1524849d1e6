"""A user's file to one tidy frame. Knows nothing of models."""
