"""The NDK format of the Global CMT project: five lines an event."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator

from ...core.messages import Message
from ...core.progress import SILENT, Progress
from ...tables.table import Rejected, Table
from .records import Record, table_from_records

_BROKEN = Message("not the five whole lines of an NDK event")
_NUMBER = r"\s*(-?[0-9]+\.[0-9]{1,2})"
_HYPOCENTRE = re.compile(
    rf"(.{{0,5}}?)\s*([0-9]{{4}}/[0-9 ]{{2}}/[0-9 ]{{2}})\s+([0-9:.]+){_NUMBER * 3}(?:\s+[0-9.]+){{0,2}}(.*)"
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


def _record(entry: tuple[int, list[str]]) -> Record:
    line, group = entry
    hypocentre = _HYPOCENTRE.match(group[0])
    try:
        centroid = re.findall(r"-?[0-9]+\.[0-9]+", group[2])
        axes = group[4].split()
        log_moment = math.log10(float(axes[10])) + int(group[3].split()[0])  # dyne cm
        if hypocentre is None or len(centroid) < 8 or len(axes) < 17:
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
        **dict(zip(("strike1", "dip1", "rake1", "strike2", "dip2", "rake2"), axes[11:])),
    }
