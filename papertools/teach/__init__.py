"""The samples and the marking behind the lessons."""
