"""Readers of raw acceleration."""
