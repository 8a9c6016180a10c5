"""Import a catalogue file."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..catalog.conversions import MwRelation
from ..core.checks import check_number
from ..core.errors import InputError
from ..core.input_files import InputFile
from ..core.messages import Message, joined
from ..core.progress import LOGGED, Progress
from ..tables.table import Table
from ..tables.times import DateOrder
from .formats.detect import read_table
from .imported import Imported
from .screening import DEFAULTS, ImportOptions, import_table


def import_catalog(
    path: Path | str,
    options: ImportOptions = DEFAULTS,
    progress: Progress = LOGGED,
    *,
    time_zone: str | None = None,
    date_order: DateOrder | str | int | None = None,
    drop_duplicates: bool | None = None,
    drop_near_duplicates: bool | None = None,
    near_seconds: float | None = None,
    near_km: float | None = None,
    to_mw: MwRelation | str | int | None = None,
    earthquakes_only: bool | None = None,
    start: Any = None,
    end: Any = None,
    min_mag: float | None = None,
    max_depth_km: float | None = None,
    extent: Any = None,
    time_field: str | int | list[str] | None = None,
    lat_field: str | int | None = None,
    lon_field: str | int | None = None,
    mag_field: str | int | None = None,
    depth_field: str | int | None = None,
    mag_type_field: str | int | None = None,
) -> Imported:
    """Read a catalogue file. Every row becomes an event, with its time in UTC, or is rejected with a reason.

    It reads delimited text, spreadsheets, QuakeML, SeisComP's XML, GeoJSON, ISF, Nordic, NDK, ZMAP and the exports of
    BMKG, USGS, ISC and EMSC. The log says which column was read as what.

    Parameters
    ----------
    path : str or Path
        The file. Its content, not its name, decides how it is read.
    options : ImportOptions, optional
        The keywords below as one object. A keyword that is given wins over it.
    progress : Progress
    time_zone : str, optional
        The zone of times that name none, such as "WIB", "+07:00" or "Asia/Jakarta". By default, the heading's or UTC.
    date_order : {"automatic", "day first", "month first", "year first"}, optional
        How to read 01/11/08. By default the dates must settle it themselves.
    drop_duplicates : bool, default True
        Reject a row with the time, position, depth and magnitude of an earlier one.
    drop_near_duplicates : bool, default False
        Reject an event that closely follows another of about its magnitude. If they are kept, a warning counts them.
    near_seconds, near_km : float, default 5 and 50
        How close that is, in seconds and kilometres.
    to_mw : {"none", "Scordilis 2006", "Di Giacomo 2015"}, optional
        Convert mb and Ms to moment magnitude, within the range of each formula. Filters see the converted values.
    earthquakes_only : bool, default False
        Reject blasts, landslides, induced events and the like, as the file's column of event types names them.
    start, end : str, datetime or numpy.datetime64, optional
        UTC, unless they carry a zone. ``end`` is excluded.
    min_mag, max_depth_km : float, optional
        The smallest magnitude and the greatest depth to keep.
    extent : Extent, GeoDataFrame or sequence of float, optional
        The area to keep: a frame's bounds, or west, east, south and north in degrees.
    time_field, lat_field, lon_field, mag_field, depth_field, mag_type_field : str or int, optional
        A heading, or a column number from 1, where the right column is not found by itself. ``time_field`` may list
        a date and a time, or year, month, day, hour, minute and second.

    Returns
    -------
    Imported
        ``catalog`` holds the events in the file's order, and ``to_frame()`` gives them with the file's other columns.
        ``plot()`` maps them.
        ``rejected`` and ``rejected_frame()`` give the line, reason and text of every other row.

    References
    ----------
    The formulas for Mw are those of Scordilis (2006), and of Di Giacomo and others (2015): docs/methods/catalogues.md.

    Examples
    --------
    >>> row = {"Waktu": "17/08/2020 07:00", "Lintang": "2.5 LS", "Bujur": 100.5, "M": 5.4, "Wilayah": "Mentawai"}
    >>> pd.DataFrame([row]).to_csv("gempa.csv", index=False)
    >>> event = sr.import_catalog("gempa.csv", time_zone="WIB", min_mag=5).to_frame().iloc[0]
    >>> print(event["time"], event["geometry"].y, event["Wilayah"])
    2020-08-17 00:00:00+00:00 -2.5 Mentawai
    """
    if not isinstance(options, ImportOptions):
        raise InputError("Give the options by keyword, such as time_zone or min_mag.")
    if near_seconds is not None:
        check_number(near_seconds, "{NEAR_SECONDS}", 0)
    if not isinstance(path, (str, os.PathLike)):
        raise InputError("Importing takes the path of a file. Give a frame to read_catalog.")
    if near_km is not None:
        check_number(near_km, "{NEAR_KM}", 0)
    columns = _given(
        time=time_field, lat=lat_field, lon=lon_field, mag=mag_field, depth=depth_field, mag_type=mag_type_field
    )
    hints = _updated(
        options.hints, columns={**options.hints.columns, **columns}, time_zone=time_zone, date_order=date_order
    )
    options = _updated(
        options,
        hints=hints,
        drop_repeats=drop_duplicates,
        drop_near_duplicates=drop_near_duplicates,
        closeness=_updated(options.closeness, seconds=near_seconds, km=near_km),
        selection=_updated(options.selection, start=start, end=end, min_mag=min_mag, max_depth_km=max_depth_km),
        extent=extent,
        earthquakes_only=earthquakes_only,
        to_mw=to_mw,
    )
    return _import_file(Path(path), options, progress)


def _given(**keywords: Any) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if value is not None}


def _updated(settings: Any, **keywords: Any) -> Any:
    return replace(settings, **_given(**keywords))


def _import_table(table: Table, options: ImportOptions, progress: Progress) -> Imported:
    """A refusal speaks of the encoding if that may have garbled the headings."""
    try:
        return import_table(table, options, progress)
    except InputError as error:
        if not table.guessed_encoding or "".join(table.names).isascii():
            raise
        raise InputError(
            "{fault} Its encoding was taken to be {encoding}: if the headings look wrong, save it as UTF-8.",
            fault=error.message,
            encoding=table.guessed_encoding,
        ) from None


def _import_file(path: Path, options: ImportOptions, progress: Progress) -> Imported:
    try:
        table = read_table(path, progress)
        progress.on_read(InputFile(Message("{INPUT:catalog}"), path.name, len(table)))
        progress.info(
            Message(
                "{name}: {count:,} rows; {notes}.", name=path.name, count=len(table), notes=joined(table.notes, "; ")
            )
        )
        return _import_table(table, options, progress)
    except InputError as error:
        raise InputError('File "{name}": {fault}', name=path.name, fault=error.message) from None
    except OSError as error:
        raise InputError(
            'File "{name}" cannot be read: {fault}. Close it in other programs.', name=path.name, fault=error.strerror
        ) from None
