"""Where rest intervals come from: sleep logs, activity, markers and light; and non-wear."""
