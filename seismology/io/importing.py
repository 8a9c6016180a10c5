"""Import a catalogue file: every row becomes an event or is rejected with a reason."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ..catalog.conversions import to_mw
from ..catalog.events import Catalog
from ..catalog.interpret import ALL_ROLES, Hints, Interpretation, interpret, tally
from ..catalog.observation import Selection
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.extent import Extent
from ..quality.duplicates import NEAR, Closeness, exact_repeats, near_duplicates
from ..tables.columns import Columns
from ..tables.magnitude_columns import type_in
from ..tables.table import Rejected, Table
from .formats.detect import read_table

_NOT_EARTHQUAKES = "(?i)blast|explosion|quarry|nuclear|collapse|slide|avalanche|sonic|eruption|burst|ledakan|not exist"


@dataclass(frozen=True)
class ImportOptions:
    """How to read a file, and which rows to keep. ``to_mw`` names one of `magnitude_types.RELATIONS`."""

    hints: Hints = field(default_factory=Hints)
    drop_repeats: bool = True
    drop_near_duplicates: bool = False
    closeness: Closeness = NEAR
    selection: Selection = field(default_factory=Selection)
    extent: Extent | None = None
    earthquakes_only: bool = False
    to_mw: str = ""
    may_be_empty: bool = False


DEFAULTS = ImportOptions()


@dataclass(frozen=True)
class Imported:
    """The events in file order; ``catalog.row`` points into ``table``, which keeps the other columns."""

    catalog: Catalog
    table: Table
    columns: Columns
    rejected: list[Rejected]
    original_mag: Array | None = None
    """For every row of the table, when magnitudes were converted."""
    mag_types: Array | None = None
    """For every row of the table, when magnitudes came from several columns."""


def import_catalog(path: Path | str, options: ImportOptions = DEFAULTS, progress: Progress = SILENT) -> Imported:
    """Read a catalogue file of any supported kind."""
    path = Path(path)
    try:
        table = read_table(path, progress)
        progress.info(f"{path.name}: {len(table):,} rows; {'; '.join(table.notes)}.")
        return import_table(table, options, progress)
    except InputError as error:
        raise InputError('File "{name}": {fault}', name=path.name, fault=error.message) from None
    except OSError as error:
        raise InputError(f'File "{path.name}" cannot be read: {error.strerror}. Close it in other programs.') from None


def import_table(table: Table, options: ImportOptions = DEFAULTS, progress: Progress = SILENT) -> Imported:
    """Turn rows of text into events."""
    if len(table) == 0 and not table.rejected:
        raise InputError("It has no rows of data. Choose a catalogue that has some.")
    progress.report(0.4)
    read = interpret(table, options.hints, ALL_ROLES, progress)
    reasons = dict(read.faults)
    if len(reasons) == len(table):
        raise InputError(_nothing_read(table, reasons))
    catalog = _without(read.catalog, reasons)
    progress.report(0.8)
    if len(catalog) > 5 and (catalog.time == catalog.time.astype("datetime64[D]")).all():
        progress.warn("The times are dates only. If a column holds the time of day, name both in TIME_FIELD.")
    reasons.update(_duplicates(catalog, table, options, progress))
    mixed = _mixed_types(table, read)
    if options.to_mw:
        types = _mag_types(table, read.columns, catalog) if mixed is None else mixed[catalog.row].tolist()
        catalog = replace(catalog, mag=to_mw(catalog.mag, types, options.to_mw, progress)[0])
    for reason, out in _filters(catalog, table, read.columns, options, progress).items():
        reasons = {**dict.fromkeys(catalog.row[out].tolist(), reason), **reasons}
    rejected, catalog = _rejected(table, reasons), _without(catalog, reasons)
    counts = tally([row.reason for row in rejected])
    if len(catalog) == 0 and not options.may_be_empty:
        raise InputError(f"No events are left ({counts}). Loosen the filters.")
    progress.info(f"{len(catalog):,} events imported.")
    if rejected:
        progress.warn(f"{len(rejected):,} rows rejected: {counts}.")
    return Imported(catalog, table, read.columns, rejected, read.catalog.mag if options.to_mw else None, mixed)


def _duplicates(catalog: Catalog, table: Table, options: ImportOptions, progress: Progress) -> dict[int, str]:
    repeats, reasons = exact_repeats(catalog), {}
    if options.drop_repeats:
        reasons.update({row: f"exact repeat: of line {table.lines[first]}" for row, first in repeats.items()})
    elif repeats:
        progress.warn(f"{len(repeats):,} exact repeats are kept, and will inflate every rate.")
    near = near_duplicates(catalog[~np.isin(catalog.row, list(repeats))], options.closeness)
    if options.drop_near_duplicates:
        reasons.update({row: f"near-duplicate: of line {table.lines[first]}" for row, first in near.items()})
    elif near:
        first, second = sorted(table.lines[row] for row in next(iter(near.items())))
        progress.warn(
            f"{len(near):,} near-duplicates are kept, such as lines {first} and {second}: within "
            f"{options.closeness.seconds:g} s and {options.closeness.km:g} km. DROP_NEAR_DUPLICATES drops them."
        )
    return reasons


def _mag_types(table: Table, columns: Columns, catalog: Catalog) -> list[str]:
    """From their column, or else from a heading such as "mb"."""
    if "mag_type" in columns.others:
        return table.texts(columns.others["mag_type"], catalog.row)
    label = type_in(table.names[columns.others["mag"]])
    if not label:
        raise InputError("Converting to Mw needs the type of each magnitude. Name its column in MAG_TYPE_FIELD.")
    return [label] * len(catalog)


def _mixed_types(table: Table, read: Interpretation) -> Array | None:
    """From the heading of each row's magnitude or, where that names no type, from the column of types."""
    if read.mag_column is None:
        return None
    types = np.array([type_in(heading) for heading in table.names], dtype=object)[read.mag_column]
    if "mag_type" in read.columns.others:
        rows = np.flatnonzero(types == "")
        types[rows] = table.texts(read.columns.others["mag_type"], rows)
    return types


def _filters(
    catalog: Catalog, table: Table, columns: Columns, options: ImportOptions, progress: Progress
) -> dict[str, Array]:
    filters = options.selection.exclusions(catalog)
    if options.extent is not None:
        filters["outside the extent"] = ~options.extent.contains(catalog.lon, catalog.lat)
    if "event_type" in columns.others:
        kinds = table.texts(columns.others["event_type"], catalog.row)
        others = sorted(kind for kind in set(kinds) if re.search(_NOT_EARTHQUAKES, kind))
        unnatural = np.array([kind in others for kind in kinds], dtype=bool)
        if options.earthquakes_only:
            filters["not an earthquake"] = unnatural
        elif others:
            progress.warn(
                f"{unnatural.sum():,} events are not earthquakes ({', '.join(others[:5])}). EARTHQUAKES_ONLY drops "
                "them."
            )
    return filters


def _without(catalog: Catalog, reasons: dict[int, str]) -> Catalog:
    return catalog[~np.isin(catalog.row, list(reasons))]


def _rejected(table: Table, reasons: dict[int, str]) -> list[Rejected]:
    rows = sorted(reasons)
    texts = (table.separator.join(cells) for cells in table.rows(rows))
    found = [Rejected(table.lines[row], reasons[row], text) for row, text in zip(rows, texts)]
    return sorted(table.rejected + found, key=lambda row: row.line)


def _nothing_read(table: Table, reasons: dict[int, str]) -> str:
    rejected = _rejected(table, reasons)
    first = next((row for row in rejected if row.reason not in ("a comment", "the header again")), rejected[0])
    remedy = "Check the columns, and name the right ones in TIME_FIELD, LAT_FIELD, LON_FIELD or MAG_FIELD."
    if first.reason.startswith("unreadable time"):
        remedy += " If a spreadsheet cut the times short, export the catalogue again."
    counts = tally([row.reason for row in rejected])
    return f"No row is a whole event ({counts}). Line {first.line} has {first.reason}. {remedy}"
