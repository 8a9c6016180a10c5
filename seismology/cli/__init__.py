"""The command ``seismorisk``."""
