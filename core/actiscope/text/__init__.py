"""Text and spreadsheets as people really save them: the one place that decodes, splits and parses."""
