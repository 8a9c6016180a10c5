"""The NDK format of the Global CMT project: five lines an event."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.table import Rejected, Table
from .records import Record, table_from_records

_BROKEN = Message("not the five whole lines of an NDK event")
_CENTROID_WIDTHS = (9, 4, 7, 5, 8, 5, 6, 5)
_AXES_WIDTHS = (8, 3, 4, 8, 3, 4, 8, 3, 4, 8, 4, 3, 5, 4, 3, 5)
_FIELD = re.compile(r"-?[0-9]*\.?[0-9]+|\*+")
_ANGLE = r"\s*(-?[0-9]{1,3}\.[0-9]{1,2})"
_DEPTH = r"\s*(-?[0-9]{1,3}\.[0-9]{1,2}(?![0-9.])|-?[0-9]{1,3}\.[0-9])"
_HYPOCENTRE = re.compile(
    rf"(.{{0,5}}?)\s*([0-9]{{4}}/[0-9 ]{{2}}/[0-9 ]{{2}})\s+([0-9:.]+){_ANGLE * 2}{_DEPTH}"
    r"(?:\s*[0-9]+\.[0-9]+){0,2}(.*)"
)


def is_ndk(head: str) -> bool:
    """Whether the start of a file has the centroid line of an NDK event."""
    return re.search(r"[\r\n] *CENTROID:", head) is not None


def read_ndk(lines: Iterable[str], progress: Progress = SILENT) -> Table:
    """The reference hypocentre, with Mw from the scalar moment. The centroid is kept in columns of its own."""
    return table_from_records(map(_record, _groups(lines)), Message("NDK, with Mw from the scalar moment"), progress)


def _groups(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """Each event starts at its hypocentre line, so that a lost line spoils only one."""
    first = 0
    group: list[str] = []
    for number, line in enumerate(lines, 1):
        if group and (len(group) == 5 or _HYPOCENTRE.match(line[:200])):
            yield first, group
            group = []
        if line.strip():
            first = first if group else number
            group.append(line.rstrip().lstrip("\ufeff")[:200])
    if group:
        yield first, group


def _moment_magnitude(log_moment_dyne_cm: float) -> float:
    return (log_moment_dyne_cm - 16.1) / 1.5


def _numbers(text: str, widths: tuple[int, ...]) -> list[str]:
    """The numbers that start a line: by the spaces between them or, where a wide one fills its field, by widths."""
    edges = [0, *accumulate(widths)]
    by_width = [text[start:end].strip() for start, end in zip(edges, edges[1:])]
    for cells in (text.replace("-", " -").split()[: len(widths)], by_width):
        if len(cells) == len(widths) and all(map(_FIELD.fullmatch, cells)):
            return cells
    raise ValueError


def _record(entry: tuple[int, list[str]]) -> Record:
    line, group = entry
    hypocentre = _HYPOCENTRE.match(group[0])
    try:
        centroid = _numbers(group[2].partition(":")[2], _CENTROID_WIDTHS)
        axes = _numbers(group[4][3:], _AXES_WIDTHS)
        log_moment = math.log10(float(axes[9])) + int(group[3].lstrip()[:2])  # dyne cm
        if hypocentre is None:
            raise ValueError
    except (IndexError, ValueError, OverflowError):
        return line, Rejected(line, _BROKEN, "\n".join(group))
    agency, date, clock, lat, lon, depth, place = hypocentre.groups()
    return line, {
        "time": f"{date.replace(' ', '0')} {clock}",
        "latitude": lat,
        "longitude": lon,
        "depth": depth,
        "mag": f"{_moment_magnitude(log_moment):.2f}",
        "mag_type": "Mw",
        "event_id": group[1].split()[0],
        "agency": agency.strip(),
        "place": place.strip(),
        **dict(zip(("centroid_shift_s", "centroid_lat", "centroid_lon", "centroid_depth_km"), centroid[::2])),
        **dict(zip(("strike1", "dip1", "rake1", "strike2", "dip2", "rake2"), axes[10:])),
    }
