"""Statistics of agreement between two methods. They know nothing of recordings."""
