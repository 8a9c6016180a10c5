"""A small FDSN event service on loopback, with simulated events and the habits of real services."""

import threading
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np

from cases import RELEASED_SAMPLE, table

HEADER = "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ID|MagType|Magnitude|MagAuthor|Name"
SILENCE, STALL = "silence", "stall"
"""In place of a status: no answer at all, and half an answer, until the service closes."""


class Service(ThreadingHTTPServer):
    """Past ``cap`` events it cuts the answer short, or gives the status ``past_cap``. The ``script`` comes first.

    It refuses the parameters in ``refuses``, lists the ``types`` of events if it has any, and tests ``minmagnitude``
    against the ``largest_mags``. ``trouble`` is given each query, and may return an answer to send instead.
    ``served`` has the events of each answer.
    """

    def __init__(self, events, cap=10**9, past_cap="cut", newest_first=False, text=True, script=(), **habits):
        super().__init__(("127.0.0.1", 0), Handler)
        self.events, self.cap, self.past_cap, self.newest_first, self.text = events, cap, past_cap, newest_first, text
        self.refuses = habits.pop("refuses", ())
        self.types = habits.pop("types", None)
        self.largest_mags = habits.pop("largest_mags", events[4])
        self.trouble = habits.pop("trouble", lambda query: None)
        self.headers = habits.pop("headers", ())
        assert not habits
        self.script, self.queries, self.served = list(script), [], []
        self.closing = threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *error):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def answer(self, query):
        self.queries.append(query)
        if self.script:
            return self.script.pop(0)
        if answer := self.trouble(query):
            return answer
        for name in set(self.refuses) & set(query):
            return 400, f'Error 400: "{name}" is not supported\nRequest:\n/query?{urlencode(query)}'
        if query["format"] == "text" and not self.text:
            return 400, "Error 400: unsupported format"
        time, lon, lat = self.events[:3]
        keep = (time >= np.datetime64(query["starttime"])) & (time <= np.datetime64(query["endtime"]))
        for name, values in (("longitude", lon), ("latitude", lat), ("magnitude", self.largest_mags)):
            keep &= (values >= float(query.get(f"min{name}", -999))) & (values <= float(query.get(f"max{name}", 999)))
        found = np.flatnonzero(keep)[:: -1 if self.newest_first else 1]
        found = found if self.past_cap == 413 else found[: int(query.get("limit", 10**9))]
        if len(found) > self.cap and self.past_cap != "cut":
            return self.past_cap, f"{len(found)} matching events exceeds search limit of {self.cap}"
        found = found[: self.cap]
        if not len(found):
            return 204, ""
        self.served.append(found)
        return 200, self.as_text(found) if query["format"] == "text" else self.as_quakeml(found), *self.headers

    def as_text(self, found):
        time, lon, lat, depth, mag = self.events
        lines = [f"id{i}|{time[i]}|{lat[i]}|{lon[i]}|{depth[i]}|||||mb|{mag[i]}||Sea, simulated" for i in found]
        if self.types is None:
            return "\n".join([HEADER, *lines])
        return "\n".join([f"{HEADER}|EventType", *(f"{line}|{self.types[i]}" for i, line in zip(found, lines))])

    def as_quakeml(self, found):
        time, lon, lat, _, mag = self.events
        items = (
            f'<event publicID="id{i}"><origin><time><value>{time[i]}Z</value></time><latitude><value>{lat[i]}</value>'
            f"</latitude><longitude><value>{lon[i]}</value></longitude></origin>"
            f"{'' if self.types is None else f'<type>{self.types[i]}</type>'}"
            f"<magnitude><mag><value>{mag[i]}</value></mag></magnitude></event>"
            for i in found
        )
        return f"<?xml version='1.0'?><quakeml><eventParameters>{''.join(items)}</eventParameters></quakeml>"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        parts = urlsplit(self.path)
        known = parts.path == "/fdsnws/event/1/query"
        status, body, *headers = self.server.answer(dict(parse_qsl(parts.query))) if known else (404, "Not found")
        if status == STALL:
            self.send(200, HEADER, [("Content-Length", 10**6)])
        if status in (SILENCE, STALL):
            self.server.closing.wait(30)
        else:
            self.send(status, body, headers)

    def send(self, status, body, headers):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **dict(headers)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *arguments):
        """Keep the tests quiet."""


@cache
def shared():
    """A service of the simulated sample."""
    rows = table(RELEASED_SAMPLE / "simulated_catalog.csv")
    time = np.char.rstrip(rows["time"], "Z").astype("datetime64[ms]")
    return Service((time, rows["longitude"], rows["latitude"], rows["depth"], rows["mag"]))
