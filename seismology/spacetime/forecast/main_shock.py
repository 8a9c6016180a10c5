"""Which event leads the ongoing sequence, and the area to forecast round it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...catalog.events import MAG_TOLERANCE
from ...catalog.regimes import DEEPEST_SHALLOW_KM
from ...catalog.rupture_length import rupture_length_km
from ...core.arrays import Array, round_up_nicely
from ...geo.earth import KM_PER_DEGREE, geodesic_km, unit_vectors
from ...geo.extent import Extent
from ...geo.raster import RasterGrid
from ..history import History
from ..model import SpaceTimeModel
from .result import MainShock

LEAST_REACH_KM, REACH_LENGTHS = 50.0, 1.5
"""A rupture may run its whole length to one side of the epicentre, and aftershocks go on past its end."""
CORE_SHARE = 0.5
"""Of that reach: where nearly all aftershocks lie."""
DEEP_PRODUCTIVITY = 0.1
"""For choosing among sequences only: deep earthquakes have far fewer aftershocks."""
RIVAL_SHARE, MOST_RIVALS = 0.1, 3
RECENT_DAYS, OLDEST_DAYS = 30.0, 365.0
ALWAYS_NOTABLE_MAG = 5.0
PIXELS_ACROSS = 120


def reach_km(mag: ArrayLike) -> Array:
    """How far a sequence spreads. The rupture's length is that of Wells and Coppersmith (1994), below the surface."""
    return LEAST_REACH_KM + REACH_LENGTHS * rupture_length_km(mag)


def leading_shocks(age: Array, lon: Array, lat: Array, mag: Array, depth_km: Array) -> Array:
    """The index of one event for each of the liveliest sequences, the liveliest first. Ages are in days, and fall.

    It is the one that should have most aftershocks in the coming day, by Omori's law with p and b of 1, or a larger one
    of the last year that reaches it and is still lively beside it. For that a day is added to each age, so that no
    aftershock takes the lead for its first minutes.
    """
    size = 10**mag * np.where(depth_km > DEEPEST_SHALLOW_KM, DEEP_PRODUCTIVITY, 1.0)
    weight, lasting = size * np.log1p(1 / (age + 0.01)), size / (age + 1)
    left = np.flatnonzero(weight >= RIVAL_SHARE * weight.max())
    leaders: list[int] = []
    while len(left) and len(leaders) <= MOST_RIVALS:
        liveliest = left[weight[left].argmax()]
        lively = np.flatnonzero((lasting >= RIVAL_SHARE * lasting[liveliest]) & (age < OLDEST_DAYS))
        lively = np.union1d(np.setdiff1d(lively, leaders), liveliest)
        km = geodesic_km(lon[liveliest], lat[liveliest], lon[lively], lat[lively])
        reaching = lively[km <= reach_km(mag[lively])][::-1]  # of equals, the latest leads
        leaders.append(first := reaching[mag[reaching].argmax()])
        km = geodesic_km(lon[first], lat[first], lon[left], lat[left])
        left = left[(km > reach_km(mag[first])) & (left != liveliest)]
    return np.array(leaders)


def is_notable(model: SpaceTimeModel, mag: Array) -> Array:
    """Whether an event is large enough to lead a sequence: a unit above the model's least magnitude, or M 5."""
    return mag >= min(model.m0 + 1, ALWAYS_NOTABLE_MAG) - MAG_TOLERANCE


def find_main_shock(
    model: SpaceTimeModel, past: History, moment: float, within: Extent | None = None, depth_km: Array | None = None
) -> MainShock | None:
    """The first of `leading_shocks` among the ongoing events, or None in a quiet time.

    A notable event is ongoing for a month. It stays so for up to a year if it should trigger an event in the coming
    week, or more than the background brings within its reach.
    """
    age = moment - past.days
    at = np.flatnonzero((age > 0) & (age < OLDEST_DAYS) & is_notable(model, past.mag))
    at = at[past.inside[at] if within is None else near_extent(within, past.lon[at], past.lat[at], past.mag[at])]
    if not len(at):
        return None
    density = model.parameters.mu * model.background.relative(past.lon[at], past.lat[at])
    background = 7 * density * np.pi * reach_km(past.mag[at]) ** 2
    at = at[(age[at] < RECENT_DAYS) | (model.offspring(past.mag[at], age[at], age[at] + 7) > np.minimum(background, 1))]
    if not len(at):
        return None
    depths = np.zeros(len(at)) if depth_km is None else depth_km[at]
    return main_shock_at(past, int(at[leading_shocks(age[at], past.lon[at], past.lat[at], past.mag[at], depths)[0]]))


def near_extent(extent: Extent, lon: Array, lat: Array, mag: Array) -> Array:
    """Whether each event is inside, or has the core of its sequence reach in."""
    box = extent.in_lonlat()
    x, y = box.place(lon, lat)
    km = geodesic_km(x, y, np.clip(x, box.west, box.east), np.clip(y, box.south, box.north))
    return km <= CORE_SHARE * reach_km(mag)


def main_shock_at(past: History, index: int) -> MainShock:
    return MainShock(index, *(float(column[index]) for column in (past.days, past.lon, past.lat, past.mag)))


def area_round(main_shock: MainShock, pixels_across: int = PIXELS_ACROSS) -> RasterGrid:
    """A square of longitude and latitude that holds the main shock's reach, in pixels of a round size."""
    km = float(reach_km(main_shock.mag))
    epicentre = Extent.around(np.array([main_shock.lon]), np.array([main_shock.lat]))
    return RasterGrid.covering(epicentre.grown(km, step=0.1), round_up_nicely(2 * km / KM_PER_DEGREE / pixels_across))


def whole_extent(extent: Extent, lon: float, lat: float, mag: float) -> Extent | None:
    """One that holds a shock's sequence too, if this one cuts its core."""
    box = extent.in_lonlat()
    lon, lat = (float(value[0]) for value in box.place(np.array([lon]), np.array([lat])))
    rise = float(reach_km(mag)) / KM_PER_DEGREE
    run = rise / max(np.cos(np.radians(lat)), 0.1)
    if box.contains(lon + CORE_SHARE * np.array([-run, run]), lat + CORE_SHARE * np.array([-rise, rise])).all():
        return None
    west = min(box.west, lon - run)
    east = min(max(box.east, lon + run), west + 360)
    return Extent(west, east, max(min(box.south, lat - rise), -90), min(max(box.north, lat + rise), 90))


def able_to_reach(past: History, grid: RasterGrid) -> Array:
    """The indices of the events on the grid or round it. The rest add only a steady trickle, as background does."""
    row, column = np.array([[0.5, 0, 0, 1, 1], [0.5, 0, 1, 0, 1]]) * np.array(grid.shape)[:, None]
    lon, lat = grid.lonlat_at(row, column)
    radius_km = np.nanmax(geodesic_km(lon[0], lat[0], lon, lat))
    limit = np.minimum((1.25 * radius_km + reach_km(past.mag)) / (KM_PER_DEGREE * 180), 1) * np.pi
    direction = past.xyz / np.linalg.norm(past.xyz[:1])
    near = direction @ unit_vectors(lon[0], lat[0]) >= np.cos(limit)
    return np.flatnonzero(near) if grid.extent.in_lonlat().width < 180 else np.arange(len(past))
