"""Completeness and the Gutenberg-Richter law, zone by zone."""
