"""The form in which a user says how to read a file."""
