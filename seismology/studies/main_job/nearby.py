"""The main job's recurrence map: how often an earthquake of the target magnitude comes near each place."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import map_coordinates

from ...core.arrays import Array
from ...core.messages import tr
from ...core.progress import Progress
from ...figures.legends import PERIODS, Classes
from ...figures.raster_map import RasterMap
from ...geo.discs import disc_area_km2, disc_means
from ...geo.earth import KM_PER_DEGREE
from ...geo.raster import RasterGrid
from ...quality.detection import Detection
from ...recurrence.result import Recurrence
from ...recurrence.zones import period_breaks
from ...spatial.window import Window
from .cells import fit_in_zones
from .rates import smoothed_pattern
from .record import Record

RADII_KM, USUAL_RADIUS_KM = (1, 2, 5, 10, 20, 50, 100, 200, 500), 50
RADII_ACROSS = 4
"""A map that is not this many usual radii long takes a smaller one."""
PIXELS_A_RADIUS, MOST_PIXELS = 5, 250_000
LARGEST_EVENTS = 50
"""The law is fitted to at least this many. Smaller events are often on another scale, and make b too high."""
CONTRAST = 0.85
"""The smoothed rates are raised to this power, because later large events are less concentrated than they are."""
CLASS_RATIO = 2
LONGEST_IN_RECORDS = 100
"""Return periods beyond so many times the record are not told apart on the map."""


@dataclass(frozen=True)
class Nearby:
    """``raster`` has the mean years between earthquakes of the target magnitude and up within ``radius_km``.

    ``law`` is the one Gutenberg-Richter fit that sets its level.
    """

    raster: RasterMap
    radius_km: float
    law: Recurrence

    @property
    def caveat(self) -> str:
        if not self.law.fitted[0]:
            return tr("There are too few events for a return period.")
        return tr(
            "Smoothed epicentres of all depths, aftershocks included, scaled to the {count:,} events from M {mag:g} up "
            "(b {b_value:.2f}). Faults are not counted, and quiet places may be several times more active than shown.",
            count=int(self.law.n[0]),
            mag=round(float(self.law.mc[0]), 2),
            b_value=self.law.b[0],
        )


def nearby_recurrence(
    record: Record, level: Detection, pattern: Detection, grid: RasterGrid, target_mag: float, progress: Progress
) -> Nearby:
    """The smoothed events of ``pattern`` share out the rate that the largest events of ``level`` give."""
    radius_km, around = _radius_and_grid(record)
    weights = pattern.yearly_rates(record.b)
    smoothed, _ = smoothed_pattern(record, pattern, weights, Window.plain(around), progress.quiet())
    law = _law_of_largest(record, level, around, target_mag, progress.quiet())
    areas_km2 = around.areas_km2()
    density = np.maximum(disc_means(around, smoothed.share / areas_km2, radius_km), 0) ** CONTRAST
    rates = law.rate(target_mag)[0] * density / np.sum(density * areas_km2) * disc_area_km2(radius_km)
    years = 1 / _resampled(around, np.maximum(rates, 1e-30), grid)

    def legend(values: Array, _: int) -> Classes:
        title = tr("Return period of M {mag:g} and up within {km:g} km", mag=target_mag, km=radius_km)
        longest = max(LONGEST_IN_RECORDS * record.observation.years, 30 * np.fmin.reduce(values, None, initial=1e30))
        return Classes(title, tr("years"), period_breaks(np.minimum(values, longest).ravel(), CLASS_RATIO), PERIODS)

    name = f"M {target_mag:g} within {radius_km:g} km"
    return Nearby(
        RasterMap(grid, years[None], (name,), legend, record.events.simulated, units=("years",)), radius_km, law
    )


def _law_of_largest(
    record: Record, level: Detection, grid: RasterGrid, target_mag: float, progress: Progress
) -> Recurrence:
    """From as near to the target magnitude as leaves enough events, so that little rests on b."""
    counted = level.events[level.counted]
    inside = np.flatnonzero(grid.pixel_of(counted.lon, counted.lat) >= 0)
    lowest = np.sort(counted.mag[inside])[-LARGEST_EVENTS:].min(initial=target_mag)
    mc = max(record.mc, float(level.bins.label(level.bins.index(lowest))))
    return fit_in_zones(replace(record, mc=mc), level, [inside], target_mag, progress)


def _radius_and_grid(record: Record) -> tuple[float, RasterGrid]:
    """The radius grows until a grid of a fair size resolves it. The grid reaches that far beyond the region."""
    box = record.extent.in_lonlat()
    length_km = KM_PER_DEGREE * max(box.height, box.width * np.cos(np.radians((box.south + box.north) / 2)))
    first = np.searchsorted(RADII_KM, np.clip(length_km / RADII_ACROSS, RADII_KM[0], USUAL_RADIUS_KM), "right") - 1
    for radius_km in RADII_KM[first:]:
        extent = record.region.grown(radius_km, step=0.1)
        degrees = radius_km / KM_PER_DEGREE / PIXELS_A_RADIUS
        if (pixels := extent.width * extent.height / degrees**2) <= MOST_PIXELS:
            break
    return radius_km, RasterGrid.fitting(extent, int(pixels) + 1)


def _resampled(source: RasterGrid, values: Array, target: RasterGrid) -> Array:
    """Bilinear in the logarithm. NaN where a pixel is off the Earth."""
    places = np.array(source.position_of(*target.centres())) - 0.5
    found = np.exp(map_coordinates(np.log(values), np.nan_to_num(places), order=1, mode="nearest"))
    return np.where(np.isfinite(places).all(axis=0), found, np.nan)
