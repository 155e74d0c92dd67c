"""What the commands do, a file per group."""
