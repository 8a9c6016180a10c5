"""Readers that turn each kind of catalogue file into a table of text."""
