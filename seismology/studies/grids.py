"""Grids of cells, to serve as zones."""

from __future__ import annotations

from enum import IntEnum
from typing import Any

import numpy as np

from ..catalog.observation import Selection
from ..core.arrays import Array
from ..core.checks import check_choice, check_number, check_positive
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.area import Area
from ..geo.cells import Cells, hexagons, quadtree, rectangles
from ..io.reading import read_places
from ..tables.grids import CellGrid
from .extents import extent_for
from .selecting import EVERYTHING, select_positions

USUAL_CELLS = 300
SMALLEST_CELLS_ACROSS = 200
"""By default, this many of an adaptive grid's smallest cells span the shorter side of the extent."""


class CellShape(IntEnum):
    RECTANGLE = 0
    HEXAGON = 1


def create_grid(
    extent: Any,
    cell_width: float | None = None,
    cell_height: float | None = None,
    *,
    shape: CellShape | str | int = CellShape.RECTANGLE,
    mask: Any = None,
    crs: Any = None,
    progress: Progress = LOGGED,
) -> CellGrid:
    """Cover an extent with rectangles or hexagons, numbered by rows from the north-west.

    Parameters
    ----------
    extent : tuple, Extent or GeoDataFrame
        West, east, south, north.
    cell_width, cell_height : float, optional
        In the units of ``crs``. One stands for both. By default, a round size that gives up to about 300 cells.
    shape : str
        "rectangle" or "hexagon".
    mask : path or GeoDataFrame, optional
        Only the cells that touch its features are kept, and they keep their numbers.
    crs : str, int or pyproj.CRS, optional
        That of the grid; longitude and latitude by default.
    progress : Progress

    Returns
    -------
    CellGrid
        It serves wherever zones do. ``to_frame()`` has each ``cell_id`` and true ``area_km2``, and ``plot()`` a map.

    Examples
    --------
    >>> sr.create_grid((95, 145, -12, 6), 5, 3)
    CellGrid(cells=60, crs=EPSG:4326)
    """
    tile = hexagons if check_choice(shape, CellShape, "{SHAPE}") is CellShape.HEXAGON else rectangles
    covered = Area.of(extent, crs=crs).given_extent()
    for size, name in ((cell_width, "{CELL_WIDTH}"), (cell_height, "{CELL_HEIGHT}")):
        if size is not None:
            check_positive(size, name)
    width = cell_width or cell_height or covered.nice_size(USUAL_CELLS)
    every_cell = tile(covered, width, cell_height or width)

    kept = np.arange(len(every_cell)) if mask is None else _touching(every_cell, mask, progress.part(0, 0.6))
    cells = Cells(every_cell.rings[kept], every_cell.projection)
    return CellGrid(cells, kept + 1, cells.areas_km2(progress.part(0.6, 1)))


def _touching(cells: Cells, mask: Any, progress: Progress) -> Array:
    from ..geo.masks import touching  # it loads shapely

    layer = read_places(mask, "{MASK}", progress)
    kept = touching(cells, layer.shapes(progress), progress)
    if not len(kept):
        with layer.blamed():
            raise InputError("It touches no cell. Check the extent, and the CRS of both.")
    return kept


def adaptive_grid(
    catalog: Any,
    max_events: int = 500,
    *,
    min_size: float | None = None,
    selection: Selection = EVERYTHING,
    extent: Any = None,
    crs: Any = None,
    progress: Progress = LOGGED,
) -> CellGrid:
    """Quarter cells until each holds few enough events, or would become too small.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        It needs times and magnitudes only if ``selection`` does.
    max_events : int
        A cell that holds more is quartered.
    min_size : float, optional
        The shortest side of a cell, in the units of ``crs``. By default, 1/200 of the extent's shorter side.
    selection : Selection
    extent : tuple, Extent or GeoDataFrame, optional
        West, east, south, north; by default, around the events.
    crs : str, int or pyproj.CRS, optional
        That of the grid; longitude and latitude by default.
    progress : Progress

    Returns
    -------
    CellGrid
        As from `create_grid`, with the count of ``events`` in each cell. Cells differ in size, so compare their rates
        per area.

    Examples
    --------
    >>> grid = sr.adaptive_grid(sr.load_sample().catalog, 300)
    >>> int(grid.events.sum()), bool(grid.events.max() <= 300)
    (3969, True)
    """
    check_number(max_events, "{MAX_EVENTS}", 1, whole=True)
    if min_size is not None:
        check_positive(min_size, "{MIN_SIZE}")
    area = Area.of(extent, crs=crs)
    events = select_positions(catalog, selection, progress)
    covered = extent_for(area, events, progress)
    smallest = min_size or min(covered.width, covered.height) / SMALLEST_CELLS_ACROSS

    progress.stage(Message("Dividing the cells"))
    cells, counts = quadtree(covered, events.lon, events.lat, max_events, smallest)
    if outside := len(events) - int(counts.sum()):
        progress.info(Message("{count:,} events lie outside the extent.", count=outside))
    cell_id = np.arange(len(cells)) + 1
    return CellGrid(cells, cell_id, cells.areas_km2(progress.part(0.6, 1)), counts, events.simulated)
