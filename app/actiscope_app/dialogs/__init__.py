"""A file per dialog."""
