"""What a technician decides about a recording, how it is changed, and how it is kept."""
