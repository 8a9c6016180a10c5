"""Download a catalogue from an FDSN event service."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..catalog.observation import Selection
from ..core.checks import check_number
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..core.times import DAYS_PER_YEAR
from ..geo.extent import as_extent
from ..tables.numbers import MAGNITUDE
from .fdsn import SERVICES, Download, Reply
from .imported import Imported
from .screening import ImportOptions, import_table

DEFAULT_YEARS = 25
TIMEOUT_S = 120.0
USER_AGENT = "SeismoRisk"


def download_catalog(
    extent: Any,
    start: Any = None,
    end: Any = None,
    min_mag: float | None = None,
    *,
    service: str = "USGS",
    fetch: Callable[[str], tuple[Any, ...]] | None = None,
    progress: Progress = LOGGED,
) -> Imported:
    """Fetch earthquakes from an FDSN event service, in as many requests as its limits call for.

    A span of time is split until every answer is whole, and a busy service is waited for. Global services mix types
    of magnitude, so audit the result. Credit the agency when you publish.

    Parameters
    ----------
    extent : Extent, GeoDataFrame or sequence of float
        The area: a frame's bounds, or west, east, south and north in degrees. It may cross 180 degrees.
    start, end : str, datetime or numpy.datetime64, optional
        UTC, unless they carry a zone. ``end`` is excluded. By default, the 25 years up to ``end`` or up to now.
    min_mag : float, optional
        The smallest magnitude to ask for.
    service : str
        "USGS", "ISC", "EMSC", "GFZ", or the http or https address of another service. Parameters in the address,
        such as ``?maxdepth=70``, go with every request.
    fetch : callable, optional
        Given a URL, returns the HTTP status, the body as bytes and, if it likes, the Retry-After header. A status of
        0 means that no whole answer came. By default `urllib` fetches, through the system's proxy.
    progress : Progress

    Returns
    -------
    Imported
        As from `import_catalog`, with the events in time order. If there are none, it is empty, with a warning.

    Examples
    --------
    A stand-in for the network answers here. Leave ``fetch`` out to ask the real service.

    >>> def canned(url):
    ...     return 200, b"#EventID|Time|Latitude|Longitude|Magnitude\\nx1|2020-03-01T12:00:00|-2.5|100.5|5.4"
    >>> sr.download_catalog((95, 106, -6, 6), "2020-01-01", "2021-01-01", min_mag=5, fetch=canned)
    Imported(events=1, rejected=0)
    """
    if min_mag is not None:
        check_number(min_mag, "{MIN_MAG}", high=MAGNITUDE.high)
    given = Selection(start, end)
    end = np.datetime64("now", "ms") if given.end is None else given.end
    start = end - np.timedelta64(round(DEFAULT_YEARS * DAYS_PER_YEAR), "D") if given.start is None else given.start
    url = SERVICES.get(str(service).strip().upper(), str(service))

    download = Download(url, fetch or fetch_by_urllib, progress.part(0, 0.9))
    table = download.table(as_extent(extent), start, end, min_mag)
    if len(table) == 0:
        progress.warn(Message("There are no events for this query, so the catalogue is empty."))
        return Imported.empty()
    options = ImportOptions(selection=Selection(start, end), may_be_empty=True)
    imported = import_table(table, options, progress.part(0.9, 1))
    return replace(imported, catalog=imported.catalog.in_time_order())


def fetch_by_urllib(url: str) -> Reply:
    """One request. The opener knows only http and https, so not even a redirect can lead to a file or to FTP."""
    from http.client import HTTPException
    from urllib import error, request

    proxies = {scheme: proxy for scheme, proxy in request.getproxies().items() if scheme in ("http", "https")}
    opener = request.OpenerDirector()
    opener.addheaders = [("User-Agent", USER_AGENT)]
    for handler in (
        request.ProxyHandler(proxies),
        request.HTTPHandler(),
        request.HTTPSHandler(),
        request.UnknownHandler(),
        request.HTTPRedirectHandler(),
        request.HTTPErrorProcessor(),
        request.HTTPDefaultErrorHandler(),
    ):
        opener.add_handler(handler)
    try:
        try:
            answer = opener.open(url, timeout=TIMEOUT_S)
        except error.HTTPError as refusal:
            answer = refusal
        with answer:
            return Reply(answer.getcode(), answer.read(), answer.headers.get("Retry-After", ""))
    except (OSError, HTTPException, ValueError) as failure:
        return Reply(0, str(getattr(failure, "reason", failure)).encode())
