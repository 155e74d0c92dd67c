"""Readers of counts, other than the Actiware export."""
