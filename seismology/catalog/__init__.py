"""Earthquake catalogues: reading, checking and selecting events."""
