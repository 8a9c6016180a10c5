"""The main job's Gutenberg-Richter fits in cells."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...core.messages import Message
from ...core.progress import Progress
from ...geo.cells import rectangles
from ...quality.detection import Detection
from ...recurrence.binning import Bins
from ...recurrence.exposure import Exposure
from ...recurrence.gutenberg_richter import fit_recurrence
from ...recurrence.result import Recurrence
from ...recurrence.settings import RecurrenceMethod, RecurrenceSettings
from ...recurrence.zones import ZoneRecurrence
from ...tables.zones import Zones
from .record import Record
from .settings import MapSettings

MOST_CELLS, EVENTS_A_CELL = 400, 5
HORIZONS = [1.0, 5.0, 10.0, 20.0]


def recurrence_in_cells(record: Record, level: Detection, settings: MapSettings, progress: Progress) -> ZoneRecurrence:
    """Each cell has its own years of recording for each magnitude, and b is pooled across the cells."""
    events, extent, counted = record.events, record.extent, level.events[level.counted]
    count = np.sum(extent.contains(counted.lon, counted.lat))
    size = settings.cell_size or extent.nice_size(int(np.clip(count // EVENTS_A_CELL, 1, MOST_CELLS)))
    cells = rectangles(extent, size, size)
    zones = Zones.of(cells, events.lon, events.lat, progress.part(0, 0.2))
    members = Zones.of(cells, counted.lon, counted.lat, progress.part(0.2, 0.4)).members

    if len(scaled := np.flatnonzero(level.surplus() != 1)):
        progress.info(
            Message(
                "A law from Mc gives too few of the largest events, so those up to M {mag:g} are scaled to the rest.",
                mag=level.bins.label(scaled[-1]),
            )
        )
    fit = fit_in_zones(record, level, members, settings.target_mag, progress.part(0.4, 1))
    counts = fit.bins.count(events.mag, zones.members)
    status = np.where((fit.n == 0) & counts.any(axis=1), str(Message("too few events")), fit.status)
    fit = replace(fit, counts=counts, status=status)
    return ZoneRecurrence(zones, fit, events.mag, record.observation, events.simulated, HORIZONS)


def fit_in_zones(
    record: Record, level: Detection, members: list[Array], target_mag: float, progress: Progress
) -> Recurrence:
    """``members`` index the counted events of ``level``."""
    exposure = _over_all_bins(level.bins, _years(level, members, record.b) * level.surplus(), record.events.mag)
    pooled = RecurrenceSettings(RecurrenceMethod.HIERARCHICAL, mc=record.mc, target_mag=target_mag)
    mag = level.events.mag[level.counted]
    return fit_recurrence(mag, record.observation.years, members, pooled, progress, exposure=exposure)


def _years(level: Detection, members: list[Array], b_value: float) -> Array:
    """By cell and bin: the mean over its events' places, by the rates that they stand for."""
    years, tile, rates = level.years, level.tile[level.counted], level.yearly_rates(b_value)[level.counted]
    by_cell = np.zeros((len(members), level.bins.size))
    for cell, own in enumerate(members):
        if len(own):
            by_cell[cell] = np.bincount(tile[own], rates[own], len(years)) @ years / rates[own].sum()
    return by_cell


def _over_all_bins(bins: Bins, years: Array, mag: Array) -> Exposure:
    """With bins for all these magnitudes. Smaller ones have no years, and larger ones have those of the last."""
    index = bins.index(mag)
    below, above = max(-int(index.min()), 0), max(int(index.max()) + 1 - bins.size, 0)
    wider = replace(bins, first=bins.first - below, size=below + bins.size + above)
    return Exposure(wider, np.pad(np.pad(years, [(0, 0), (0, above)], "edge"), [(0, 0), (below, 0)]))
