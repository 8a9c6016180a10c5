"""Ask an FDSN event service for a catalogue, however many requests that takes. The caller does the networking."""

from __future__ import annotations

import io
import re
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np

from ..catalog.interpret import Hints, interpret
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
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
EVENTS_A_REQUEST = 10_000
MAX_REQUESTS = 5000
TRIES_IF_BUSY = 6
TRIES_IF_UNREACHABLE = 3
FIRST_WAIT_S = 1.0
LONGEST_WAIT_S = 300.0
SECOND = np.timedelta64(1, "s")

NO_ANSWER, OK, NO_CONTENT, BAD_REQUEST, TOO_LARGE = 0, 200, 204, 400, 413
BUSY = (429, 502, 503, 504)


class Span(NamedTuple):
    """A stretch of time in whole seconds, with both ends."""

    start: np.datetime64
    end: np.datetime64

    @property
    def length(self) -> np.timedelta64:
        return self.end - self.start

    def halves(self) -> list[Span]:
        """The two halves, unless it is too short to split."""
        if self.length <= SECOND:
            raise InputError(
                "The service will not give all the events of {time} at once. Choose a smaller extent.",
                time=str(self.start),
            )
        middle = self.start + self.length // 2
        return [Span(self.start, middle), Span(middle, self.end)]


class Reply(NamedTuple):
    """A ``status`` of `NO_ANSWER` means that no whole answer came, and ``body`` then says why."""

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
        raise InputError(
            "{URL:service} must start with https:// or http://. Give the address of an FDSN event service."
        )
    path = parts.path.rstrip("/")
    if path.endswith("/event/1"):
        path += "/query"
    elif not path.endswith("/query"):
        path = re.sub("/fdsnws.*", "", path) + "/fdsnws/event/1/query"
    return f"{parts.scheme}://{parts.netloc}{path}", dict(parse_qsl(parts.query))


class Download:
    """Spans of time overlap at their ends, and events are told apart by their identifiers."""

    def __init__(self, url: str, fetch: Callable[[str], tuple[Any, ...]], progress: Progress = SILENT) -> None:
        self.address, self.from_url = query_address(url)
        self.fetch = fetch
        self.progress = progress
        self.format = "text"
        self.limit = EVENTS_A_REQUEST
        self.requests = 0
        self.records: dict[object, dict[str, str]] = {}

    def table(self, extent: Extent, start: np.datetime64, end: np.datetime64, min_mag: float | None) -> Table:
        """Every event from ``start`` to ``end``. The service includes both, and may round its limits."""
        if not end > start:
            raise InputError("{END} must be later than {START}.")
        whole = Span(start.astype("datetime64[s]"), (end + np.timedelta64(999, "ms")).astype("datetime64[s]"))
        threshold = {} if min_mag is None else {"minmagnitude": f"{min_mag:g}"}
        searches = [{**box, **threshold} for box in _boxes(extent)]
        self._drop_from_url({*self._query(searches[0], whole), "offset", "nodata"})
        for search in searches:
            waiting = [whole]
            while waiting:
                span = waiting.pop()
                self.progress.report(float((span.start - whole.start) / whole.length))
                waiting += reversed(self._ask(search, span))
        self.progress.info(
            Message("{count:,} events came in {requests} requests.", count=len(self.records), requests=self.requests)
        )
        return table_from_records(enumerate(self.records.values(), 1), "FDSN", self.progress)

    def _drop_from_url(self, names: set[str]) -> None:
        if clashing := sorted(names.intersection(self.from_url)):
            self.progress.warn(
                Message(
                    "The download sets these itself, and ignores them in {URL:service}: {names}.",
                    names=", ".join(clashing),
                )
            )
            self.from_url = {name: value for name, value in self.from_url.items() if name not in names}

    def _query(self, search: dict[str, str], span: Span) -> dict[str, str]:
        when = {"starttime": str(span.start), "endtime": str(span.end), "orderby": "time-asc"}
        return {**search, **when, "format": self.format, "limit": str(self.limit)}

    def _ask(self, search: dict[str, str], span: Span) -> list[Span]:
        """Take in one answer, and return the spans that still need asking for."""
        reply = self._send({**self.from_url, **self._query(search, span)})
        if reply.status == NO_CONTENT or (reply.status == OK and not reply.body.strip()):
            return []
        if reply.status == OK:
            return self._take(reply.body, span)
        return self._after_refusal(reply, span)

    def _after_refusal(self, reply: Reply, span: Span) -> list[Span]:
        """Ask in another format, for fewer events or for less time, if that is what the service wants."""
        complaint = " ".join(reply.body[:600].decode("utf-8", "replace").split())
        cause = re.split("(?i)usage details|request:", complaint)[0] if reply.status == BAD_REQUEST else ""
        if self.format == "text" and re.search("(?i)format", cause):
            self.format = "xml"
            return [span]
        if reply.status == TOO_LARGE or re.search("(?i)limit|too (many|large|much)|exceed", cause):
            if self.limit > 1 and (span.length <= SECOND or reply.status == BAD_REQUEST or self.limit > 100):
                self.limit //= 2
                return [span]
            return span.halves()
        raise InputError(
            "The service answered with status {status}: {complaint} Check {URL:service} and the query.",
            status=reply.status,
            complaint=complaint[:300],
        )

    def _take(self, body: bytes, span: Span) -> list[Span]:
        """A service may cut an answer short without saying so, so both ends of the span are asked for again."""
        table, times = _read_answer(body, self.progress)
        new_events = self._keep(table)
        is_full = len(table) >= self.limit
        if not len(times) or not (new_events or is_full):
            return []
        before_first = Span(span.start, min(times.min() + SECOND, span.end))
        after_last = Span(max(times.max(), span.start), span.end)
        if is_full and span in (before_first, after_last):
            return span.halves()
        return [part for part in (before_first, after_last) if part != span and part.end > part.start]

    def _keep(self, table: Table) -> int:
        """Add the events that are new, and count them."""
        known = len(self.records)
        id_heading = next((name for name in table.names if plain(name) == "eventid"), None)
        for cells in table.rows(range(len(table))):
            record = dict(zip(table.names, cells))
            identifier = record[id_heading].strip() if id_heading else ""
            self.records.setdefault(identifier or cells, record)
        if len(self.records) > MAX_ROWS:
            raise InputError(
                "There are over {limit:,} events. Raise {MIN_MAG}, or ask for less time or area.", limit=MAX_ROWS
            )
        return len(self.records) - known

    def _send(self, parameters: dict[str, str]) -> Reply:
        """One query, tried again after longer and longer waits."""
        for attempt in range(1, TRIES_IF_BUSY + 1):
            self.requests += 1
            if self.requests > MAX_REQUESTS:
                raise InputError(
                    "The download passed {limit:,} requests. Raise {MIN_MAG}, or ask for less time.", limit=MAX_REQUESTS
                )
            reply = Reply(*self.fetch(f"{self.address}?{urlencode(parameters, safe=':')}"))
            self.progress.check()
            if reply.status not in (NO_ANSWER, *BUSY):
                return reply
            asked = reply.retry_after.strip()
            seconds = float(asked) if asked.isdecimal() else FIRST_WAIT_S * 2 ** (attempt - 1)
            tries = TRIES_IF_BUSY if reply.status in BUSY else TRIES_IF_UNREACHABLE
            if attempt == tries or seconds > LONGEST_WAIT_S:
                break
            _wait(seconds, self.progress)
        if reply.status in BUSY:
            raise InputError("The service stays busy (status {status}). Try again later.", status=reply.status)
        raise InputError(
            "The service cannot be reached ({fault}). Check {URL:service}, and the proxy settings.",
            fault=reply.body.decode("utf-8", "replace"),
        )


def _read_answer(body: bytes, progress: Progress) -> tuple[Table, Array]:
    """The rows, and the times of those that have one, to the second."""
    try:
        table = read_stream(io.BytesIO(body), progress)
        times = interpret(table, Hints(), ("time",)).catalog.time if len(table) else np.empty(0, "datetime64[s]")
    except InputError as error:
        raise InputError("The service's answer is not a catalogue. {fault}", fault=error.message) from None
    if table.rejected:
        progress.warn(
            Message("Some rows of the answer were set aside, such as: {reason}.", reason=table.rejected[0].reason)
        )
    return table, times[~np.isnat(times)].astype("datetime64[s]")


def _wait(seconds: float, progress: Progress) -> None:
    progress.info(Message("The service is busy or out of reach. Waiting {seconds:g} s.", seconds=seconds))
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        progress.check()
        time.sleep(min(0.1, seconds))


def _boxes(extent: Extent) -> Iterator[dict[str, str]]:
    """One box, or two either side of the antimeridian."""
    box = extent.in_lonlat()
    west = float(wrap_longitude(box.west))
    for low, high in ((west, min(west + box.width, 180)), (-180, west + box.width - 360)):
        if high > low:
            edges = {"minlongitude": low, "maxlongitude": high, "minlatitude": box.south, "maxlatitude": box.north}
            yield {name: f"{value:.6f}" for name, value in edges.items()}
