"""Use the objects that QGIS owns from a background thread."""

from __future__ import annotations

from typing import Any


def borrowed(part: Any) -> Any:
    """A QObject that QGIS made inside a layer or project of ours, to be used at once and not kept.

    PyQt hears of the end of such an object by a signal queued to the main thread. By the time it arrives, another
    object may have the same address, and PyQt declares that one deleted. So the signal is cut.
    """
    part.destroyed.disconnect()
    return part
