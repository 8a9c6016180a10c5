"""What a run read, as its report names it."""

from __future__ import annotations

from typing import NamedTuple


class InputFile(NamedTuple):
    """``file`` is a name without its folder, and blank for data in memory. ``layer`` is what QGIS calls it.

    ``given_as`` is the parameter that brought it, as a message or a label. ``rows`` is None for a raster.
    """

    given_as: str
    file: str
    rows: int | None = None
    layer: str = ""
