"""Import a catalogue file: every row becomes an event or is rejected with a reason."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..progress import SILENT, Progress
from .columns import Columns
from .duplicates import exact_repeats
from .events import Catalog
from .formats.detect import read_table
from .interpret import ALL_ROLES, Hints, interpret, tally
from .table import Rejected, Table


@dataclass(frozen=True)
class ImportOptions:
    """How to read a file, and which rows to keep."""

    hints: Hints = field(default_factory=Hints)
    drop_repeats: bool = True


DEFAULTS = ImportOptions()


@dataclass(frozen=True)
class Imported:
    """The events in file order; ``catalog.row`` points into ``table``, which keeps the other columns."""

    catalog: Catalog
    table: Table
    columns: Columns
    rejected: list[Rejected]


def import_catalog(path: Path | str, options: ImportOptions = DEFAULTS, progress: Progress = SILENT) -> Imported:
    """Read a catalogue file of any supported kind."""
    path = Path(path)
    try:
        table = read_table(path, progress)
        progress.info(f"{path.name}: {len(table):,} rows; {'; '.join(table.notes)}.")
        return import_table(table, options, progress)
    except InputError as error:
        raise InputError(f'File "{path.name}": {error}') from None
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
    repeats = exact_repeats(catalog)
    if options.drop_repeats:
        reasons.update({row: f"exact repeat: of line {table.lines[first]}" for row, first in repeats.items()})
    elif repeats:
        progress.warn(f"{len(repeats):,} exact repeats are kept, and will inflate every rate.")
    rejected = _rejected(table, reasons)
    catalog = _without(catalog, reasons)
    progress.info(f"{len(catalog):,} events imported.")
    if rejected:
        progress.warn(f"{len(rejected):,} rows rejected: {tally([row.reason for row in rejected])}.")
    return Imported(catalog, table, read.columns, rejected)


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
