"""Faults and subduction interfaces, as planes over which ruptures float."""
