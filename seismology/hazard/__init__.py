"""Probabilistic seismic hazard."""
