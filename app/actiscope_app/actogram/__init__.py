"""The multi-day actogram and the zoomed night."""
