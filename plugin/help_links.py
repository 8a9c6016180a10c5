"""Addresses of the manual's pages, which `desktop/manual.py` opens inside QGIS."""

from __future__ import annotations

SCHEME = "seismorisk-help"


def help_url(page: str) -> str:
    """``page`` is relative to docs/, and may end in an anchor."""
    return f"{SCHEME}:{page}"
