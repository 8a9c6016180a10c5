"""Ask an FDSN event service for a catalogue, however many requests that takes. The caller does the networking."""

from __future__ import annotations

import io
import re
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np

from ..catalog.interpret import Hints, interpret
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.earth import wrap_longitude
from ..geo.extent import Extent
from ..tables.headings import plain
from ..tables.table import MAX_ROWS, Table
from .formats.detect import read_stream
from .formats.records import table_from_records

SERVICES = {
    "USGS": "https://earthquake.usgs.gov",
    "ISC": "https://www.isc.ac.uk",
    "EMSC": "https://www.seismicportal.eu",
    "GFZ": "https://geofon.gfz.de",
}
PAGE, MAX_REQUESTS, TRIES = 10_000, 5000, 6
FIRST_WAIT_S, LONGEST_WAIT_S = 1.0, 300.0
SECOND = np.timedelta64(1, "s")
Span = tuple[np.datetime64, np.datetime64]


@dataclass(frozen=True)
class Reply:
    """A ``status`` of 0 means that no whole answer came, and ``body`` then says why."""

    status: int
    body: bytes
    retry_after: str = ""


def query_address(url: str) -> tuple[str, dict[str, str]]:
    """The query method of a service, from its site or any part of its address, and any parameters in that."""
    try:
        parts = urlsplit(url.strip())
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.netloc:
        raise InputError("URL must start with https:// or http://. Give the address of an FDSN event service.")
    path = parts.path.rstrip("/")
    if not path.endswith("/query"):
        path = path + "/query" if path.endswith("/event/1") else re.sub("/fdsnws.*", "", path) + "/fdsnws/event/1/query"
    return f"{parts.scheme}://{parts.netloc}{path}", dict(parse_qsl(parts.query))


class Download:
    """Spans of time overlap at their ends, and events are told apart by their identifiers."""

    def __init__(self, url: str, fetch: Callable[[str], Reply], progress: Progress = SILENT) -> None:
        self.address, given = query_address(url)
        self.fixed = {name: value for name, value in given.items() if name not in ("offset", "nodata")}
        self.fetch, self.progress = fetch, progress
        self.format, self.limit, self.requests = "text", PAGE, 0
        self.records: dict[object, dict[str, str]] = {}

    def table(self, extent: Extent, start: np.datetime64, end: np.datetime64, min_mag: float | None) -> Table:
        """Every event from ``start`` to ``end``. The service includes both, and may round its limits."""
        if not end > start:
            raise InputError("END must be later than START.")
        whole: Span = (start.astype("datetime64[s]"), (end + np.timedelta64(999, "ms")).astype("datetime64[s]"))
        for box in _boxes(extent):
            todo = [whole]
            while todo:
                span = todo.pop()
                self.progress.report(float((span[0] - whole[0]) / (whole[1] - whole[0])))
                todo += self._ask({**box, **({} if min_mag is None else {"minmagnitude": f"{min_mag:g}"})}, span)[::-1]
        self.progress.info(f"{len(self.records):,} events came in {self.requests} requests.")
        return table_from_records(enumerate(self.records.values(), 1), "FDSN", self.progress)

    def _ask(self, where: dict[str, str], span: Span) -> list[Span]:
        """Take in one answer, and return the spans that still need asking for."""
        when = {"starttime": str(span[0]), "endtime": str(span[1]), "orderby": "time-asc"}
        reply = self._send({**self.fixed, **where, **when, "format": self.format, "limit": str(self.limit)})
        complaint = " ".join(reply.body[:600].decode("utf-8", "replace").split())
        cause = re.split("(?i)usage details|request:", complaint)[0]
        if reply.status == 204 or (reply.status == 200 and not reply.body.strip()):
            return []
        if reply.status == 200:
            return self._take(reply.body, span)
        if reply.status == 400 and self.format == "text" and re.search("(?i)format", cause):
            self.format = "xml"
            return [span]
        if reply.status == 413 or (reply.status == 400 and re.search("(?i)limit|too (many|large|much)|exceed", cause)):
            if self.limit > 1 and (span[1] - span[0] <= SECOND or reply.status == 400 or self.limit > 100):
                self.limit //= 2
                return [span]
            return _halves(span)
        raise InputError(f"The service answered with status {reply.status}: {complaint[:300]} Check URL and the query.")

    def _take(self, body: bytes, span: Span) -> list[Span]:
        """A service may cut an answer short without saying so, so both ends of the span are asked for again."""
        try:
            table = read_stream(io.BytesIO(body), self.progress)
            times = interpret(table, Hints(), ("time",)).catalog.time if len(table) else np.empty(0, "datetime64[s]")
        except InputError as error:
            raise InputError(f"The service's answer is not a catalogue. {error}") from None
        if table.rejected:
            self.progress.warn(f"Some rows of the answer were set aside, such as: {table.rejected[0].reason}.")
        before, named = len(self.records), [name for name in table.names if plain(name) == "eventid"]
        for cells in table.rows(range(len(table))):
            record = dict(zip(table.names, cells))
            self.records.setdefault((named and record[named[0]].strip()) or cells, record)
        if len(self.records) > MAX_ROWS:
            raise InputError(f"There are over {MAX_ROWS:,} events. Raise MIN_MAG, or ask for less time or area.")
        times = times[~np.isnat(times)].astype("datetime64[s]")
        if not len(times) or (len(self.records) == before and len(table) < self.limit):
            return []
        ends = [(span[0], min(times.min() + SECOND, span[1])), (max(times.max(), span[0]), span[1])]
        if span in ends and len(table) >= self.limit:
            return _halves(span)
        return [part for part in ends if part != span and part[1] > part[0]]

    def _send(self, parameters: dict[str, str]) -> Reply:
        for attempt in range(TRIES):
            self.requests += 1
            if self.requests > MAX_REQUESTS:
                raise InputError(f"The download passed {MAX_REQUESTS:,} requests. Raise MIN_MAG, or ask for less time.")
            reply = self.fetch(f"{self.address}?{urlencode(parameters, safe=':')}")
            self.progress.check()
            if reply.status not in (0, 429, 502, 503, 504):
                return reply
            seconds = float(reply.retry_after) if reply.retry_after.strip().isdecimal() else FIRST_WAIT_S * 2**attempt
            if attempt == (TRIES - 1 if reply.status else 2) or seconds > LONGEST_WAIT_S:
                break
            self.progress.info(f"The service is busy or out of reach. Waiting {seconds:g} s.")
            until = time.monotonic() + seconds
            while time.monotonic() < until:
                self.progress.check()
                time.sleep(min(0.1, seconds))
        if reply.status:
            raise InputError(f"The service stays busy (status {reply.status}). Try again later.")
        reason = reply.body.decode("utf-8", "replace")
        raise InputError(f"The service cannot be reached ({reason}). Check URL, and the proxy in the options of QGIS.")


def _halves(span: Span) -> list[Span]:
    if span[1] - span[0] <= SECOND:
        raise InputError(f"The service will not give all the events of {span[0]} at once. Choose a smaller extent.")
    middle = span[0] + (span[1] - span[0]) // 2
    return [(span[0], middle), (middle, span[1])]


def _boxes(extent: Extent) -> Iterator[dict[str, str]]:
    """One box, or two either side of the antimeridian."""
    box = extent.in_lonlat()
    west = float(wrap_longitude(box.west))
    for low, high in ((west, min(west + box.width, 180)), (-180, west + box.width - 360)):
        if high > low:
            edges = {"minlongitude": low, "maxlongitude": high, "minlatitude": box.south, "maxlatitude": box.north}
            yield {name: f"{value:.6f}" for name, value in edges.items()}
