"""GeoDataFrames in and out, for notebooks. The plugin never uses these: giving a frame a CRS can crash QGIS."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..catalog.interpret import Hints, interpret, tally
from ..core.errors import InputError
from ..geo.earth import wrap_longitude
from ..recurrence.gutenberg_richter import Recurrence
from ..tables.table import Table


def catalog_from_frame(frame: Any, columns: Mapping[str, str] | None = None) -> Catalog:
    """From points, or a plain DataFrame with latitude and longitude. ``catalog.row`` is each event's position in it.

    ``columns`` names those that are not found by name, such as {"mag": "size"}. Every row must be a whole event.
    """
    located = hasattr(frame, "crs")
    plain = frame.drop(columns=frame.geometry.name) if located else frame
    cells = {at: map(str, plain.iloc[:, at]) for at in range(plain.shape[1])}
    table = Table.of_columns([str(name) for name in plain.columns], len(plain), cells)
    read = interpret(table, Hints(columns or {}), ("time", "mag") if located else ("time", "mag", "lat", "lon"))
    catalog, faults = read.catalog, read.faults
    if located:
        _check_degrees(frame)
        catalog = replace(catalog, lon=wrap_longitude(frame.geometry.x.to_numpy()), lat=frame.geometry.y.to_numpy())
        faults = {**dict.fromkeys(np.flatnonzero(np.isnan(catalog.lon)).tolist(), "no position"), **faults}
    if faults:
        raise InputError(f"Some rows are not events: {tally(list(faults.values()))} (first: {min(faults)}). Drop them.")
    return catalog


def catalog_to_frame(catalog: Catalog) -> Any:
    """Points with ``time`` in UTC, ``mag`` and ``depth_km``, indexed by ``catalog.row``."""
    import geopandas
    import pandas

    if int(pandas.__version__.split(".")[0]) < 2 and (catalog.time < np.datetime64("1678")).any():
        time = np.char.add(np.datetime_as_string(catalog.time), "Z")  # pandas 1 has no earlier times
    else:
        time = pandas.DatetimeIndex(catalog.time).tz_localize("UTC")
    values = {"time": time, "mag": catalog.mag, "depth_km": catalog.depth_km}
    frame = geopandas.GeoDataFrame(values, geometry=geopandas.points_from_xy(catalog.lon, catalog.lat), crs=4326)
    return frame.set_index(catalog.row)


def recurrence_frame(fit: Recurrence, zones: Any) -> Any:
    """A copy of the zones' frame with the fit's columns. Rates are at the target magnitude of its settings."""
    rate, (low, high) = fit.rate(fit.settings.target_mag), fit.estimate.count_interval / fit.years
    names = ("status", "n_total", "n", "mc", "a", "a_annual", "b", "b_sd")
    return zones.assign(**{name: getattr(fit, name) for name in names}, rate=rate, rate_low=low, rate_high=high)


def _check_degrees(frame: Any) -> None:
    if frame.crs is None or not frame.crs.is_geographic:
        raise InputError("The frame is not in longitude and latitude. Give it its CRS, and reproject it to EPSG:4326.")
