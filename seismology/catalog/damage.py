"""What the rows that could not be read say about the rows that could."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import xlogy

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..tables.numbers import LATITUDE, LONGITUDE, MAGNITUDE, read_number
from ..tables.table import TOO_MANY_CELLS, Table
from .events import Catalog
from .strays import Source

if TYPE_CHECKING:
    from .interpret import Interpretation

REGROUPED_SHARE = 0.05
"""With this share of positions regrouped, the whole column went through the spreadsheet."""
SURELY_SHIFTED, FEWEST_SHIFTED, FEWEST_SHIFTED_APART = 120, 50, 15
"""So many values without a round one are no chance. Fewer will do beside their tenths, and fewer yet far from them."""
FEWEST_BAD, BAD_SHARE = 8, 0.25
LARGE_LOST_SHARE, LEAST_LOG_RATIO = 0.3, 6.0
MISPLACED = Message("a position whose decimal mark has probably moved")
_REGROUPED = re.compile(r"-?(?:[1-9][0-9]{0,2}(?:[.,' \u00a0\u202f][0-9]{3})+|[1-9][0-9]{3,})(?:[.,]00?)?")
_FIRST_NUMBER = re.compile(r"(?<![0-9.,])[0-9][.,][0-9]{1,2}(?![0-9.,])")


def check_survivors(table: Table, read: Interpretation, source: Source, progress: Progress) -> dict[int, str]:
    """Refuse or warn of a damaged column, and of large events lost. Returns the further rows that cannot be trusted."""
    if len(read.faults) == len(table):
        return {}
    if not (read.faults or table.rejected):
        _refuse_shifted(read.catalog, source)
        return {}
    bad = _bad_cells(read.faults)
    regrouped = _regrouped({**bad[LONGITUDE.name], **bad[LATITUDE.name]}, read.catalog, bad[LATITUDE.name])
    misplaced = _misplaced(regrouped, read, source, progress) if regrouped else {}
    _refuse_shifted(read.catalog, source)
    for quantity, cells in bad.items():
        _check_column(quantity, cells, len(table) - len(read.faults), source, progress)
    _warn_of_large_losses(*_magnitudes_and_losses(table, read, bad[MAGNITUDE.name]), source, progress)
    return misplaced


def check_unplaced(catalog: Catalog, source: Source, progress: Progress) -> None:
    """For a layer of points. Those whose coordinates its maker could not read have no geometry."""
    unplaced = np.isnan(catalog.lon + catalog.lat)
    if max(FEWEST_BAD, BAD_SHARE * len(catalog)) <= unplaced.sum() < len(catalog):
        progress.warn(
            Message(
                "{layer}: {share:.0%} of the rows have no position. If their coordinates were damaged, as by a "
                "spreadsheet, the others may be misplaced. Import the file itself, which checks them.",
                layer=source.label,
                share=unplaced.mean(),
            )
        )
    if unplaced.any():
        _warn_of_large_losses(catalog.mag, unplaced, source, progress)


def _bad_cells(faults: Mapping[int, str]) -> dict[str, dict[int, str]]:
    """By quantity and row, the cells that hold something unusable. Blanks and codes such as -999 are no damage."""
    cells: dict[str, dict[int, str]] = defaultdict(dict)
    for row, reason in faults.items():
        values = getattr(reason, "values", {})
        quantity = getattr(values.get("kind"), "values", {}).get("quantity")
        if quantity and re.search("[1-8]", values.get("cell", "")):
            cells[quantity][row] = values["cell"]
    return cells


def _regrouped(cells: dict[int, str], catalog: Catalog, latitudes: Mapping[int, str]) -> dict[int, str]:
    """Coordinates that were taken for whole numbers, such as 1.263.001 or 979.331.

    One alone is a slip of the hand, unless it has two marks and stands in a short list with three decimals.
    """

    def is_swapped(row: int) -> bool:
        return row in latitudes and abs(read_number(cells[row])) <= 180 and abs(catalog.lon[row]) <= 90

    found = {row: cell for row, cell in cells.items() if _REGROUPED.fullmatch(cell) and not is_swapped(row)}
    if len(set(found.values())) > 1:
        return found
    degrees = np.append(catalog.lon, catalog.lat)
    looks_regrouped = _has_more_decimals(degrees, 2).any() and not _has_more_decimals(degrees, 3).any()
    has_two_marks = any(len(re.findall("[.,][0-9]{3}", cell)) > 1 for cell in found.values())
    return found if has_two_marks and looks_regrouped and len(found) >= REGROUPED_SHARE * len(catalog) else {}


def _has_more_decimals(degrees: Array, decimals: int) -> Array:
    return np.asarray(np.abs(degrees - np.round(degrees, decimals)) > 1e-7)


def _refuse_shifted(catalog: Catalog, source: Source) -> None:
    """Near the equator and the prime meridian, every regrouped coordinate can still be read."""
    for degrees in (catalog.lat, catalog.lon):
        if _is_shifted(degrees[np.isfinite(degrees)]):
            rows = np.flatnonzero(np.abs(degrees) >= 10).tolist()
            damage = _lost_marks(len(rows), f"{degrees[rows[0]]:g}", source.place(rows[0]))
            raise InputError("{damage}", damage=damage)


def _is_shifted(degrees: Array) -> bool:
    """5.6773 becomes 56.773, but 5.6770 was written 5.677 and stays: no large value is round, and a few are tenths."""
    large = np.abs(degrees) >= 10
    if not _has_more_decimals(degrees[large], 2).all() or _has_more_decimals(degrees, 3).any():
        return False
    moved, stayed = np.unique(degrees[large]), np.unique(degrees[~large & (np.abs(degrees) >= 1)])
    if len(moved) >= SURELY_SHIFTED and not _has_more_decimals(stayed, 2).all():
        return True
    if not 2 <= len(stayed) <= len(moved) / 3:
        return False
    margin = 0.2 * np.ptp(moved)
    are_tenths = moved.min() - margin <= 10 * stayed.min() and 10 * stayed.max() <= moved.max() + margin
    lie_apart = np.abs(moved).min() > max(3 * np.abs(stayed).max(), np.ptp(moved) / 2)
    return bool(are_tenths and len(moved) >= (FEWEST_SHIFTED_APART if lie_apart else FEWEST_SHIFTED))


def _lost_marks(count: int, cell: str, place: Message) -> Message:
    return Message(
        '{count:,} coordinates have lost their decimal mark, such as "{cell}" in {place}, as when a spreadsheet takes '
        "it for a thousands separator. Others may look right and be ten times too large. Get the catalogue again, "
        "and do not save it from a spreadsheet.",
        count=count,
        cell=cell,
        place=place,
    )


def _misplaced(regrouped: dict[int, str], read: Interpretation, source: Source, progress: Progress) -> dict[int, str]:
    """The same damage turns -5.6773 into -56.773, which can be read, and is wrong."""
    first = min(regrouped)
    damage = _lost_marks(len(regrouped), regrouped[first], source.place(first))
    if len(regrouped) >= REGROUPED_SHARE * len(read.catalog):
        raise InputError("{damage}", damage=damage)
    progress.warn(Message("{layer}: {damage}", layer=source.label, damage=damage))
    suspect = _outside_the_intact(read.catalog.lon) | _outside_the_intact(read.catalog.lat)
    return {row: MISPLACED for row in np.flatnonzero(suspect).tolist() if row not in read.faults}


def _outside_the_intact(degrees: Array) -> Array:
    """A number with over three decimals was not regrouped. Where most are such, they show where the events lie."""
    intact = degrees[_has_more_decimals(degrees, 3)]
    if len(intact) < len(degrees) / 2:
        return np.zeros(len(degrees), dtype=bool)
    margin = 0.1 * np.ptp(intact)
    return (degrees < intact.min() - margin) | (degrees > intact.max() + margin)


def _check_column(quantity: str, cells: dict[int, str], survivors: int, source: Source, progress: Progress) -> None:
    """A column with many different wrong values is damaged, or is another column, and its other values are chance."""
    share = len(cells) / (len(cells) + survivors)
    if len(cells) < FEWEST_BAD or share < BAD_SHARE or len(set(cells.values())) < 3:
        return
    first = min(cells)
    damage = Message(
        'The {quantity} cannot be right in {share:.0%} of the rows, such as "{cell}" in {place}, so it may be wrong '
        "in the others too. Check that the right column is read, and that no spreadsheet has damaged it.",
        quantity=quantity,
        share=share,
        cell=cells[first],
        place=source.place(first),
    )
    if share > 0.5 and quantity != MAGNITUDE.name:
        raise InputError("{damage}", damage=damage)
    progress.warn(Message("{layer}: {damage}", layer=source.label, damage=damage))


def _magnitudes_and_losses(table: Table, read: Interpretation, unreadable: dict[int, str]) -> tuple[Array, Array]:
    """Each row's magnitude as far as it can be made out, also in rows with too many cells, and whether it is lost."""
    mag = read.catalog.mag.copy()
    mag[list(unreadable)] = [_likely_magnitude(cell) for cell in unreadable.values()]
    lost = np.zeros(len(mag), dtype=bool)
    lost[list(read.faults)] = True
    too_wide = [row.text for row in table.rejected if getattr(row.reason, "values", {}).get("kind") == TOO_MANY_CELLS]
    rows = [text.split(table.separator.strip(" ") or None) for text in too_wide]
    more = [_likely_magnitude(cells[at]) for at in read.columns.mags[:1] for cells in rows if at < len(cells)]
    return np.append(mag, more), np.append(lost, np.ones(len(more), dtype=bool))


def _likely_magnitude(cell: str) -> float:
    match = _FIRST_NUMBER.search(cell)
    return read_number(match[0]) if match else np.nan


def _warn_of_large_losses(mag: Array, lost: Array, source: Source, progress: Progress) -> None:
    """Find the magnitude that best parts rows that are often lost from rows that seldom are."""
    known = np.isfinite(mag)
    values, index = np.unique(mag[known], return_inverse=True)
    if len(values) < 2:
        return
    rows = np.cumsum(np.bincount(index)[::-1])
    losses = np.cumsum(np.bincount(index, lost[known])[::-1])
    above, lost_above = rows[:-1], losses[:-1]
    below, lost_below = rows[-1] - above, losses[-1] - lost_above
    apart: Array = _log_chance(lost_above, above) + _log_chance(lost_below, below)
    log_ratio: Array = apart - _log_chance(losses[-1], rows[-1])
    is_uneven = lost_above / above >= np.maximum(LARGE_LOST_SHARE, 3 * lost_below / below)
    best = int(np.argmax(log_ratio * is_uneven))
    if is_uneven[best] and log_ratio[best] >= LEAST_LOG_RATIO:
        progress.warn(
            Message(
                "{layer}: the rows that cannot be read hold {lost:,.0f} of the {count:,} largest events, from M "
                "{mag:g} up, but only {share:.0%} of the smaller ones. Rates of large events will be too low. Mend "
                "those rows.",
                layer=source.label,
                lost=lost_above[best],
                count=above[best],
                mag=values[::-1][best],
                share=lost_below[best] / below[best],
            )
        )


def _log_chance(lost: Array, rows: Array) -> Array:
    """The log-likelihood of so many losses, at the chance that fits them best."""
    return np.asarray(xlogy(lost, lost / rows) + xlogy(rows - lost, 1 - lost / rows))
