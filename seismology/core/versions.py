"""The version of what is saved, which a reader checks."""

FORMAT_VERSION = 1
"""Of a SUMMARY."""
