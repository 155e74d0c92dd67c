"""Every measure, declared once with its label, unit and definition."""
