"""Earthquake sources for hazard: gridded seismicity, faults, and their ruptures and aftershocks."""
