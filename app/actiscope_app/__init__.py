"""The Actiscope window. Private: nothing in this package is a public API."""
