"""A layer of earthquakes as a catalogue, whether or not it was imported."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from qgis.PyQt.QtCore import QDate, QDateTime

from ...seismology.catalog.conversions import spread_converted
from ...seismology.catalog.events import Catalog
from ...seismology.catalog.interpret import Hints, interpret, tally
from ...seismology.catalog.observation import Observation, Selection, no_gaps
from ...seismology.core.arrays import Array
from ...seismology.core.errors import InputError
from ...seismology.core.times import TIME
from ...seismology.geo.earth import wrap_longitude
from ...seismology.quality.audit import warn_of_placeholders
from ...seismology.quality.outages import warn_of_unsound_span
from ...seismology.quality.under_recording import warn_of_under_recording
from ...seismology.recurrence.binning import rounding_step
from ...seismology.tables import headings
from ...seismology.tables.columns import PARAMETERS, Columns
from ...seismology.tables.table import Table
from ...seismology.tables.times import DateOrder, learn_format, read_times
from ...seismology.tables.timezones import time_zone
from ..job import Job
from ..outputs.features import Column, Features, copied
from .layers import Layer, as_text, open_layer, optional_layer

SIMULATED = "simulated"
"""A layer with a field of this name is marked as simulated on every map and report."""


@dataclass(frozen=True)
class Events:
    """Every whole event of a layer. ``catalog.row`` points into the layer's features and into ``table``."""

    layer: Layer
    catalog: Catalog
    table: Table
    columns: Columns

    def mag_types(self, catalog: Catalog) -> list[str]:
        """The type of each magnitude, if the layer has such a field and its magnitudes were not converted."""
        column = self.columns.others.get("mag_type")
        return [] if column is None or "mag_original" in self.layer.names else self.table.texts(column, catalog.row)

    @property
    def mag_field(self) -> str:
        return self.table.names[self.columns.others["mag"]] if "mag" in self.columns.others else ""

    def features(self, catalog: Catalog, columns: list[Column], keep: Array | None = None) -> Features:
        """Some events in the layer's own order, with its fields and more columns, which follow ``catalog``."""
        order = np.argsort(catalog.row)
        order = order if keep is None else order[keep[order]]
        lon, lat = np.full((2, len(self.table)), np.nan)
        lon[catalog.row], lat[catalog.row] = catalog.lon, catalog.lat
        columns = [replace(column, values=column.values[order]) for column in columns]
        return copied(self.layer, columns, catalog.row[order], (lon, lat))

    def select(
        self, selection: Selection | None = None, for_rates: bool = True, from_mc: bool = False
    ) -> tuple[Catalog, Observation]:
        """Apply the run's filters. A caller that counts ``from_mc`` up checks the recording at that Mc itself."""
        selection, progress = selection or read_selection(self.layer.job), self.layer.job.progress
        with self.layer.blamed():
            catalog, observation = selection.apply(self.catalog, progress)
        if for_rates and not len(selection.gaps):
            warn_of_unsound_span(self.catalog, observation, progress)
        if for_rates:
            warn_of_placeholders(catalog.mag, progress)
        if for_rates and not from_mc:
            warn_of_under_recording(catalog, observation, progress)
        return catalog, observation

    def for_binning(self) -> Events:
        """The same events, with magnitudes that the importer converted to Mw made fit to count in bins."""
        if (column := self.layer.find("mag_original")) is None:
            return self
        cells = self.layer.read([column])[2][0]
        original = np.array([cell if isinstance(cell, float) else np.nan for cell in cells])[self.catalog.row]
        mag, step = self.catalog.mag, rounding_step(original)
        if not (step and (np.abs(mag - original) > 0.005).any()):
            return self
        self.layer.job.info(f"Magnitudes were converted, so each is spread over its original step of {step:g}.")
        return replace(self, catalog=replace(self.catalog, mag=spread_converted(mag, original, step)))


def read_events(job: Job, name: str = "INPUT", required: tuple[str, ...] = ("time", "mag")) -> Events:
    """Rows that lack a ``required`` value or a position are set aside with a warning."""
    layer = open_layer(job, name)
    chosen = {role: job.text(parameter) for role, parameter in PARAMETERS.items()} if name == "INPUT" else {}
    required = (
        *required,
        *(_needed_by_filters(job) if name == "INPUT" else ()),
        *([] if layer.has_geometry else ["lat", "lon"]),
    )
    roles = [role for role in headings.ROLES if not (layer.has_geometry and role in ("lat", "lon", "latlon"))]
    wanted = {column for role in roles for column in headings.find(layer.names, role)}
    wanted |= {at for at, field in enumerate(layer.names) if field.lower() in ("mm", "m") or any(chosen.values())}
    job.simulated |= layer.find(SIMULATED) is not None
    with layer.blamed():
        lon, lat, values = layer.read(sorted(wanted))
        texts = {column: map(as_text, cells) for column, cells in zip(sorted(wanted), values)}
        table = Table.of_columns(layer.names, len(lon), texts)
        read = interpret(table, Hints(chosen), tuple(role for role in required if role != "depth"), job.progress)
        if "depth" in required and "depth" not in read.columns.others:
            raise InputError("No depth field was found for MAX_DEPTH. Name it in DEPTH_FIELD.")
        catalog, faults = read.catalog, read.faults
        if layer.has_geometry:
            catalog = replace(catalog, lon=wrap_longitude(lon), lat=lat)
            faults = {**dict.fromkeys(np.flatnonzero(np.isnan(lon + lat)).tolist(), "no position"), **faults}
        if faults:
            account = f"{tally(list(faults.values()))} (first: row {min(faults) + 1}, {faults[min(faults)]})"
            if len(faults) == len(catalog):
                raise InputError(f"No row is a whole event: {account}. Check TIME_FIELD and MAG_FIELD.")
            job.warn(f"{layer.label}: {len(faults):,} rows are set aside: {account}.")
    return Events(layer, catalog[~np.isin(catalog.row, list(faults))], table, read.columns)


def select_with_history(events: Events) -> tuple[Catalog, Observation]:
    """The filtered events, and before them those from HISTORY_START on."""
    job = events.layer.job
    (catalog, observation), since = events.select(), read_moment(job, "HISTORY_START")
    if since is None:
        return catalog, observation
    if since >= observation.start:
        raise InputError("HISTORY_START must be earlier than START. Set both, or leave it blank.")
    longer, _ = replace(read_selection(job), start=since).apply(events.catalog)
    return longer, observation


def read_positions(job: Job) -> Catalog:
    """The filtered events, for an analysis that needs times and magnitudes only if a filter does."""
    events, selection = read_events(job, required=()), read_selection(job)
    if not np.isnat(events.catalog.time).any():
        return events.select(selection, for_rates=False)[0]
    with events.layer.blamed():
        return selection.keep(events.catalog, selection.exclusions(events.catalog), job.progress)


def _needed_by_filters(job: Job) -> list[str]:
    needs = {"START": "time", "END": "time", "GAPS": "time", "MIN_MAG": "mag", "MAX_DEPTH": "depth"}
    return [role for name, role in needs.items() if job.given(name)]


def read_selection(job: Job) -> Selection:
    start, end = read_moment(job, "START"), read_moment(job, "END")
    return Selection(start, end, job.optional("MIN_MAG"), job.optional("MAX_DEPTH"), _read_gaps(job))


def read_moment(job: Job, name: str) -> np.datetime64 | None:
    """A time that names no zone is UTC."""
    value = job.raw(name)
    if value is None:
        return None
    with job.blaming(name):
        return np.datetime64(_times([as_text(value) if isinstance(value, (QDate, QDateTime)) else str(value)])[0])


def _read_gaps(job: Job) -> Array:
    layer = optional_layer(job, "GAPS", may_be_empty=True)
    if layer is None or next(layer.features(), None) is None:
        return no_gaps()
    with layer.blamed():
        columns = [layer.require("start"), layer.require("end")]
        rows = [[as_text(value).strip() for value in values] for _, values in layer.rows(columns)]
        filled = [row for row, cells in enumerate(rows) if any(cells)]
        gaps = _times([cell for row in filled for cell in rows[row]]).reshape(-1, 2) if filled else no_gaps()
        for row in np.flatnonzero(gaps[:, 1] < gaps[:, 0])[:1]:
            raise InputError(f"In row {filled[row] + 1}, the outage ends before it starts. Correct it.")
    return gaps


def _times(cells: list[str]) -> Array:
    try:
        times = read_times(cells, learn_format([cells], DateOrder.AUTOMATIC, time_zone("")))
    except InputError:  # its remedy, DATE_ORDER, is for catalogues only
        raise InputError(f'Dates such as "{cells[0]}" are not clear. Write them as 2020-01-31.') from None
    for at in np.flatnonzero(np.isnat(times))[:1]:
        raise InputError(f'"{cells[at]}" is not a time. Write it as 2020-01-31 or 2020-01-31T12:00:00.')
    return times.astype(TIME)
