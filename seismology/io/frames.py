"""The first release's converters between frames and results. Functions now take frames, and results give them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..catalog.events import Catalog
from ..catalog.from_table import TIME_AND_MAG, read_rows
from ..core.errors import InputError
from ..core.progress import SILENT
from ..geo.geometry import Geometry
from ..recurrence.gutenberg_richter import Recurrence
from ..tables.layer import Layer, as_layer
from ..tables.reasons import tally


def catalog_from_frame(frame: Any, columns: Mapping[str, str] | None = None) -> Catalog:
    """Like `read_catalog`, but every row must be a whole event.

    Parameters
    ----------
    frame : DataFrame or GeoDataFrame
        Points in any CRS, or a table with latitude and longitude.
    columns : dict, optional
        Names those that are not found by themselves, such as {"mag": "size"}.

    Returns
    -------
    Catalog
        Its ``row`` is each event's position in the frame.

    Examples
    --------
    >>> len(sr.catalog_from_frame(pd.DataFrame({"time": ["2018-09-28"], "lat": [0], "lon": [120], "mag": [7.5]})))
    1
    """
    catalog, faults = read_rows(replace(as_layer(frame), roles=columns or {}), TIME_AND_MAG, SILENT)
    if faults:
        raise InputError(
            "Some rows are not events: {tally} (first: {row}). Drop them.",
            tally=tally(list(faults.values())),
            row=min(faults),
        )
    return catalog


def catalog_to_frame(catalog: Catalog) -> Any:
    """The events alone. ``catalog.to_frame()`` keeps the columns of their table too.

    Parameters
    ----------
    catalog : Catalog

    Returns
    -------
    GeoDataFrame
        Points with ``time`` in UTC, ``mag`` and ``depth_km``, indexed by ``catalog.row``.

    Examples
    --------
    >>> list(sr.catalog_to_frame(sr.load_sample().catalog))
    ['time', 'mag', 'depth_km', 'geometry']
    """
    points = Geometry.of_points(catalog.lon, catalog.lat)
    return Layer.of(catalog.columns(), points).to_frame().set_index(catalog.row)


def recurrence_frame(fit: Recurrence, zones: Any) -> Any:
    """Join the result of `fit_recurrence` to its zones.

    Parameters
    ----------
    fit : Recurrence
    zones : DataFrame or GeoDataFrame
        A row for each zone of the fit.

    Returns
    -------
    DataFrame or GeoDataFrame
        A copy, with the fit's columns. Rates are a year, at the target magnitude of its settings.

    Examples
    --------
    >>> fit = sr.fit_recurrence(sr.load_sample().catalog.mag, 20)
    >>> sr.recurrence_frame(fit, pd.DataFrame({"name": ["all"]})).status.tolist()
    ['ok']
    """
    if len(zones) != len(fit.status):
        raise InputError(
            "The fit has {fitted} zones and the frame {rows} rows. Give the zones that were fitted.",
            fitted=len(fit.status),
            rows=len(zones),
        )
    columns = {name: getattr(fit, name) for name in ("status", "n_total", "n", "mc", "a", "a_annual", "b", "b_sd")}
    low, high = fit.estimate.count_interval / fit.years
    return zones.assign(**columns, rate=fit.rate(fit.settings.target_mag), rate_low=low, rate_high=high)
