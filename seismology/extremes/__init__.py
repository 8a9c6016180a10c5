"""The largest magnitude of each month, quarter or year, and the generalised extreme value distribution."""
