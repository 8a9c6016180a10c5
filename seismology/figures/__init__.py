"""Legends, and maps and plots of plain arrays, with which results draw themselves."""
