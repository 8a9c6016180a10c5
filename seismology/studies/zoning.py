"""The zones of a study that is done zone by zone."""

from __future__ import annotations

from typing import Any

from ..catalog.events import Catalog
from ..core.progress import Progress
from ..geo.cells import Cells
from ..io.reading import optional_layer
from ..tables.zones import Zones


def zones_for(given: Any, events: Catalog, progress: Progress) -> Zones:
    """From a path, a frame, a layer or cells. None gives one zone of all the events."""
    polygons = given if isinstance(given, Cells) else optional_layer(given, "{ZONES}", progress)
    return Zones.of(polygons, events.lon, events.lat, progress.part(0, 0.1))
