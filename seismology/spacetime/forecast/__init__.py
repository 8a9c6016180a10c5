"""Forecasts of an ongoing sequence from a space-time model: the table, the map of expected events, and the futures."""
