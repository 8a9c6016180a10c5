"""Which event leads the ongoing sequence, and the area to forecast round it."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ...catalog.events import MAG_TOLERANCE
from ...core.arrays import Array, round_up_nicely
from ...geo.earth import KM_PER_DEGREE, geodesic_km, unit_vectors
from ...geo.extent import Extent
from ...geo.raster import RasterGrid
from ..history import History
from ..model import SpaceTimeModel
from .result import MainShock

RUPTURE_LENGTHS, FURTHEST_KM = 2, 1500.0
OLDEST_DAYS = 365.0
ALWAYS_NOTABLE_MAG = 5.0
PIXELS_ACROSS = 120


def reach_km(model: SpaceTimeModel, mag: ArrayLike) -> Array:
    """Two rupture lengths (Wells and Coppersmith 1994), and three times the scatter round the smallest events."""
    rupture_km = 10 ** (0.59 * np.asarray(mag) - 2.44)
    usual = max(model.kernels, key=lambda kernel: float(kernel.offspring(0.0, 30.0)))
    return np.minimum(RUPTURE_LENGTHS * rupture_km + 3 * usual.distances(0.5, 0.0), FURTHEST_KM)


def is_notable(model: SpaceTimeModel, mag: Array) -> Array:
    """Whether an event is large enough to lead a sequence: a unit above the model's least magnitude, or M 5."""
    return mag >= min(model.m0 + 1, ALWAYS_NOTABLE_MAG) - MAG_TOLERANCE


def find_main_shock(
    model: SpaceTimeModel, past: History, moment: float, within: Extent | None = None
) -> MainShock | None:
    """The main shock of the most active sequence, or None in a quiet time.

    A notable event of the last year is ongoing if it should trigger an event in the coming week, or more than the
    background brings within its reach. The most active has the highest 10^M over its age plus a day. If a larger
    ongoing event reaches it, that one is the main shock. It need not lie ``within``, if half its reach gets there.
    """
    age = moment - past.days
    at = np.flatnonzero((age > 0) & (age < OLDEST_DAYS) & is_notable(model, past.mag))
    if within is None:
        at = at[past.inside[at]]
    else:
        at = at[_km_outside(within, past.lon[at], past.lat[at]) < reach_km(model, past.mag[at]) / 2]
    if not len(at):
        return None
    density = model.parameters.mu * model.background.relative(past.lon[at], past.lat[at])
    background = 7 * density * np.pi * reach_km(model, past.mag[at]) ** 2
    at = at[model.offspring(past.mag[at], age[at], age[at] + 7) > np.minimum(background, 1)]
    if not len(at):
        return None
    active = at[np.argmax(10 ** past.mag[at] / (age[at] + 1))]
    apart_km = geodesic_km(past.lon[at], past.lat[at], past.lon[active], past.lat[active])
    reaching = at[apart_km <= reach_km(model, past.mag[at])][::-1]  # of equals, the latest leads
    return main_shock_at(past, int(reaching[np.argmax(past.mag[reaching])]))


def _km_outside(extent: Extent, lon: Array, lat: Array) -> Array:
    box = extent.in_lonlat()
    x, y = box.place(lon, lat)
    return geodesic_km(x, y, np.clip(x, box.west, box.east), np.clip(y, box.south, box.north))


def main_shock_at(past: History, index: int) -> MainShock:
    return MainShock(index, *(float(column[index]) for column in (past.days, past.lon, past.lat, past.mag)))


def area_round(model: SpaceTimeModel, main_shock: MainShock, pixels_across: int = PIXELS_ACROSS) -> RasterGrid:
    """A square of longitude and latitude that holds the main shock's reach, in pixels of a round size."""
    rise = float(reach_km(model, main_shock.mag)) / KM_PER_DEGREE
    size = round_up_nicely(2 * rise / pixels_across)
    south, north = max(main_shock.lat - rise, -90), min(main_shock.lat + rise, 90)
    run = min(rise / max(math.cos(math.radians(main_shock.lat)), 1e-3), 170)
    west, south = (round(math.floor(edge / size) * size, 9) for edge in (main_shock.lon - run, south))
    east, north = (round(math.ceil(edge / size) * size, 9) for edge in (main_shock.lon + run, north))
    return RasterGrid.covering(Extent(west, east, south, north), size)


def watched_area(model: SpaceTimeModel, main_shock: MainShock | None, grid: RasterGrid) -> RasterGrid:
    """Whose events update the forecast: the grid's own, unless it misses the heart of the sequence."""
    if main_shock is None:
        return grid
    whole, box = area_round(model, main_shock).extent, grid.extent.in_lonlat()
    east, north = np.array([[-1, 1, 0, 0], [0, 0, -1, 1]]) / 4
    if box.contains(main_shock.lon + east * whole.width, main_shock.lat + north * whole.height).all():
        return grid
    turn = 360 * round((box.west - whole.west) / 360)
    sides = min(box.west, whole.west + turn), max(box.east, whole.east + turn)
    both = Extent(sides[0], min(sides[1], sides[0] + 360), min(box.south, whole.south), max(box.north, whole.north))
    return RasterGrid.fitting(both, 1000)


def able_to_reach(model: SpaceTimeModel, past: History, grid: RasterGrid) -> Array:
    """The indices of the events on the grid or round it. The rest add only a steady trickle, as background does."""
    row, column = np.array([[0.5, 0, 0, 1, 1], [0.5, 0, 1, 0, 1]]) * np.array(grid.shape)[:, None]
    lon, lat = grid.lonlat_at(row, column)
    radius_km = np.nanmax(geodesic_km(lon[0], lat[0], lon, lat))
    limit = np.minimum((1.25 * radius_km + reach_km(model, past.mag)) / (KM_PER_DEGREE * 180), 1) * np.pi
    direction = past.xyz / np.linalg.norm(past.xyz[:1])
    near = direction @ unit_vectors(lon[0], lat[0]) >= np.cos(limit)
    return np.flatnonzero(near) if grid.extent.in_lonlat().width < 180 else np.arange(len(past))
