"""Sleep or wake for each epoch, and where sleep starts and ends."""
