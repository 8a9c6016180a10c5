"""Earthquake catalogues: the events, their time of observation, and declustering."""
