"""Agreement with other sources of truth."""
