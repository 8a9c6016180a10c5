"""From a table of text to events: every row becomes an event or is rejected with a reason."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..catalog.conversions import MwRelation, to_mw
from ..catalog.damage import check_survivors
from ..catalog.events import Catalog, Origin
from ..catalog.interpret import ALL_ROLES, Hints, Interpretation, interpret
from ..catalog.observation import Selection
from ..catalog.strays import Source, impossible_events, warn_of_stray_dates, warn_of_strays
from ..core.arrays import Array
from ..core.checks import check_choice, settle
from ..core.effects import CountedWarning, LocalWarning
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import SILENT, Progress
from ..geo.extent import Extent, as_extent
from ..quality.duplicates import NEAR, Closeness, exact_repeats, near_duplicates
from ..tables.columns import Columns
from ..tables.event_types import is_not_earthquake
from ..tables.layer import SIMULATED
from ..tables.magnitude_columns import type_in
from ..tables.reasons import COMMENT, HEADER_AGAIN, kind_of, tally
from ..tables.table import Rejected, Table
from ..tables.times import UNREADABLE_TIME
from .imported import Imported

EXACT_REPEAT = Message("exact repeat")
NEAR_DUPLICATE = Message("near-duplicate")
OUTSIDE_EXTENT = Message("outside the extent")
NOT_AN_EARTHQUAKE = Message("not an earthquake")


@dataclass(frozen=True)
class ImportOptions:
    """How to read a file, and which rows to keep."""

    hints: Hints = field(default_factory=Hints)
    drop_repeats: bool = True
    drop_near_duplicates: bool = False
    closeness: Closeness = NEAR
    selection: Selection = field(default_factory=Selection)
    extent: Extent | None = None
    earthquakes_only: bool = False
    to_mw: MwRelation = MwRelation.NONE
    may_be_empty: bool = False

    def __post_init__(self) -> None:
        settle(
            self,
            extent=None if self.extent is None else as_extent(self.extent),
            to_mw=check_choice(self.to_mw or MwRelation.NONE, MwRelation, "{TO_MW}"),
        )


DEFAULTS = ImportOptions()


def import_table(table: Table, options: ImportOptions = DEFAULTS, progress: Progress = SILENT) -> Imported:
    """Turn rows of text into events. A row is rejected for the first reason that applies to it."""
    if len(table) == 0 and not table.rejected:
        raise InputError("It has no rows of data. Choose a catalogue that has some.")
    progress.report(0.4)
    read = interpret(table, options.hints, ALL_ROLES, progress)
    reasons = dict(read.faults)
    if len(reasons) == len(table):
        raise InputError(_nothing_read(table, reasons))
    source = Source(Message("The catalogue"), table.lines)
    reasons.update(check_survivors(table, read, source, progress))
    catalog = _without(read.catalog, reasons)
    if SIMULATED in map(str.lower, table.names):
        catalog = replace(catalog, origin=Origin(simulated=True))
    reasons.update({int(catalog.row[at]): reason for at, reason in impossible_events(catalog).items()})
    catalog = _without(catalog, reasons)
    progress.report(0.8)
    if len(catalog) > 5 and (catalog.time == catalog.time.astype("datetime64[D]")).all():
        progress.warn(
            LocalWarning("The times are dates only. If a column holds the time of day, name both in {TIME_FIELD}.")
        )
    if np.isnan(catalog.depth_km).all():
        progress.warn(
            Message("No depth was found, so every depth is blank. If a column holds it, name that in {DEPTH_FIELD}.")
        )
    reasons.update(_duplicates(catalog, table, options, progress))
    progress.check()

    mixed_types = _mixed_types(table, read)
    if options.to_mw:
        types = _mag_types(table, read.columns, catalog) if mixed_types is None else mixed_types[catalog.row].tolist()
        catalog = replace(catalog, mag=to_mw(catalog.mag, types, options.to_mw, progress))
    for reason, excluded in _filters(catalog, table, read.columns, options, progress).items():
        reasons = {**dict.fromkeys(catalog.row[excluded].tolist(), reason), **reasons}

    catalog = _without(catalog, reasons)
    rejected = _rejected(table, reasons)
    counts = tally(row.reason for row in rejected)
    if len(catalog) == 0 and not options.may_be_empty:
        raise InputError("No events are left ({counts}). Loosen the filters.", counts=counts)
    progress.info(Message("{count:,} events imported.", count=len(catalog)))
    if rejected:
        progress.warn(
            CountedWarning("{count:,} rows rejected: {counts}.", count=len(rejected), counts=counts, out_of=len(table))
        )
    warn_of_strays(catalog, source, progress)
    warn_of_stray_dates(catalog, source, progress)
    original_mag = read.catalog.mag if options.to_mw else None
    return Imported(catalog, table, read.columns, rejected, original_mag, mixed_types)


def _duplicates(catalog: Catalog, table: Table, options: ImportOptions, progress: Progress) -> dict[int, str]:
    """The reason for each duplicate that is dropped. Those that are kept get a warning."""
    reasons: dict[int, str] = {}
    repeats = exact_repeats(catalog)
    if options.drop_repeats:
        for row, first in repeats.items():
            reasons[row] = Message("exact repeat: of line {line}", line=table.lines[first], kind=EXACT_REPEAT)
    elif repeats:
        progress.warn(
            CountedWarning(
                "{count:,} exact repeats are kept, and will inflate every rate.",
                count=len(repeats),
                out_of=len(catalog),
            )
        )

    near = near_duplicates(catalog[~np.isin(catalog.row, list(repeats))], options.closeness)
    if options.drop_near_duplicates:
        for row, first in near.items():
            reasons[row] = Message("near-duplicate: of line {line}", line=table.lines[first], kind=NEAR_DUPLICATE)
    elif near:
        first, second = sorted(table.lines[row] for row in next(iter(near.items())))
        progress.warn(
            CountedWarning(
                "{count:,} near-duplicates are kept, such as lines {first} and {second}: within "
                "{seconds:g} s and {km:g} km. Importing with {DROP_NEAR_DUPLICATES} drops them.",
                count=len(near),
                first=first,
                second=second,
                seconds=options.closeness.seconds,
                km=options.closeness.km,
                out_of=len(catalog),
                about=("near-duplicates", len(near)),
            )
        )
    return reasons


def _mag_types(table: Table, columns: Columns, catalog: Catalog) -> list[str]:
    """From their column, or else from a heading such as "mb"."""
    if "mag_type" in columns.others:
        return table.texts(columns.others["mag_type"], catalog.row)
    label = type_in(table.names[columns.others["mag"]])
    if not label:
        raise InputError("Converting to Mw needs the type of each magnitude. Name its column in {MAG_TYPE_FIELD}.")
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
    """For each filter, the events that it leaves out."""
    if options.selection.max_depth_km is not None and "depth" not in columns.others:
        raise InputError("No depth field was found for {MAX_DEPTH:max_depth_km}. Name it in {DEPTH_FIELD}.")
    if len(options.selection.gaps):
        progress.warn(Message("Importing keeps the events inside {GAPS}. Give the outages to the analysis instead."))
    filters = options.selection.exclusions(catalog)
    if options.extent is not None:
        filters[OUTSIDE_EXTENT] = ~options.extent.contains(catalog.lon, catalog.lat)
    if "event_type" in columns.others:
        kinds = table.texts(columns.others["event_type"], catalog.row)
        other_kinds = sorted(kind for kind in set(kinds) if is_not_earthquake(kind))
        is_other = np.array([kind in other_kinds for kind in kinds], dtype=bool)
        if options.earthquakes_only:
            filters[NOT_AN_EARTHQUAKE] = is_other
        elif other_kinds:
            progress.warn(
                CountedWarning(
                    "{count:,} events are not earthquakes ({kinds}). {EARTHQUAKES_ONLY} drops them.",
                    count=is_other.sum(),
                    kinds=", ".join(other_kinds[:5]),
                    out_of=len(catalog),
                )
            )
    elif options.earthquakes_only:
        progress.warn(Message('{EARTHQUAKES_ONLY} drops nothing, because no column is headed "type" or "event type".'))
    return filters


def _without(catalog: Catalog, reasons: dict[int, str]) -> Catalog:
    return catalog[~np.isin(catalog.row, list(reasons))]


def _rejected(table: Table, reasons: dict[int, str]) -> list[Rejected]:
    rows = sorted(reasons)
    texts = (table.separator.join(cells) for cells in table.rows(rows))
    found = [Rejected(table.lines[row], reasons[row], text) for row, text in zip(rows, texts)]
    return sorted(table.rejected + found, key=lambda row: row.line)


def _nothing_read(table: Table, reasons: dict[int, str]) -> Message:
    rejected = _rejected(table, reasons)
    first = next((row for row in rejected if row.reason not in (COMMENT, HEADER_AGAIN)), rejected[0])
    remedies = [
        Message("Check the columns, and name the right ones in {TIME_FIELD}, {LAT_FIELD}, {LON_FIELD} or {MAG_FIELD}.")
    ]
    if kind_of(first.reason) == UNREADABLE_TIME:
        remedies.append(Message("If a spreadsheet cut the times short, export the catalogue again."))
    return Message(
        "No row is a whole event ({counts}). Line {line} has {reason}. {remedy}",
        counts=tally(row.reason for row in rejected),
        line=first.line,
        reason=first.reason,
        remedy=joined(remedies, " "),
    )
