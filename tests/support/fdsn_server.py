"""A small FDSN event service on loopback, with simulated events and the habits of real services."""

import threading
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from cases import SAMPLE, table

HEADER = "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ID|MagType|Magnitude|MagAuthor|Name"


class Service(ThreadingHTTPServer):
    """Past ``cap`` events it answers 400 or 413, or cuts the answer short. It first plays out the ``script``."""

    def __init__(self, events, cap=10**9, past_cap="cut", newest_first=False, text=True, script=()):
        super().__init__(("127.0.0.1", 0), Handler)
        self.events, self.cap, self.past_cap, self.newest_first, self.text = events, cap, past_cap, newest_first, text
        self.script, self.queries = list(script), []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()

    def answer(self, query):
        self.queries.append(query)
        if self.script:
            return self.script.pop(0)
        if query["format"] == "text" and not self.text:
            return 400, "Error 400: unsupported format"
        time, lon, lat, depth, mag = self.events
        keep = (time >= np.datetime64(query["starttime"])) & (time <= np.datetime64(query["endtime"]))
        for name, values in (("longitude", lon), ("latitude", lat), ("magnitude", mag)):
            keep &= (values >= float(query.get(f"min{name}", -999))) & (values <= float(query.get(f"max{name}", 999)))
        found = np.flatnonzero(keep)[:: -1 if self.newest_first else 1]
        found = found if self.past_cap == 413 else found[: int(query["limit"])]
        if len(found) > self.cap and self.past_cap != "cut":
            return self.past_cap, f"{len(found)} matching events exceeds search limit of {self.cap}"
        found = found[: self.cap]
        if not len(found):
            return 204, ""
        if query["format"] == "text":
            return 200, "\n".join(
                [
                    HEADER,
                    *(f"id{i}|{time[i]}|{lat[i]}|{lon[i]}|{depth[i]}|||||mb|{mag[i]}||Sea, simulated" for i in found),
                ]
            )
        items = (
            f'<event publicID="id{i}"><origin><time><value>{time[i]}Z</value></time><latitude><value>{lat[i]}</value>'
            f"</latitude><longitude><value>{lon[i]}</value></longitude></origin>"
            f"<magnitude><mag><value>{mag[i]}</value></mag></magnitude></event>"
            for i in found
        )
        return 200, f"<?xml version='1.0'?><quakeml><eventParameters>{''.join(items)}</eventParameters></quakeml>"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        parts = urlsplit(self.path)
        known = parts.path == "/fdsnws/event/1/query"
        status, body, *headers = self.server.answer(dict(parse_qsl(parts.query))) if known else (404, "Not found")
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
    rows = table(SAMPLE / "simulated_catalog.csv")
    time = np.char.rstrip(rows["time"], "Z").astype("datetime64[ms]")
    return Service((time, rows["longitude"], rows["latitude"], rows["depth"], rows["mag"]))
