"""A mirror of the public geology on loopback. The layouts are the real ones, and everything in them is invented."""

import io
import json
import threading
import zipfile
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from cases import RELEASED_SAMPLE

STEPS, FAULTS = "PB2002_steps.dat.txt", "gem_active_faults_harmonized.geojson"
VOLCANOES, TOWNS = "Smithsonian_VOTW_Holocene_Volcanoes.json", "cities15000.zip"
SILENCE, ONE_ROW = "silence", "one row"
"""In place of a status: no answer until the mirror closes, and only the first row of the promised bytes."""


def steps(*boundaries):
    """Each is the plates, the class, the points, and the length, opening and right-lateral motion of each step."""
    rows = []
    for plates, kind, points, motions in boundaries:
        for at, (start, end, (km, opening, lateral)) in enumerate(zip(points, points[1:], motions)):
            joins = ":" if at else " "
            ends = "".join(f" {lon:8.3f} {lat:7.3f}" for lon, lat in (start, end))
            motion = f"{km:5.1f} 135 {abs(opening):5.1f} 225 {opening:6.1f} {lateral:6.1f}"
            rows.append(f"{len(rows) + 1:4d} {joins}{plates}{ends} {motion}  -5000  60 {joins}{kind:4s}\n")
    return "".join(rows).encode()


def collection(kind, features):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": place and {"type": kind, "coordinates": place}}
        for place, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}).encode()


def fault(line, name, slip_type, rate="(5,3,7)", catalog="INVENTED", **more):
    return line, {"name": name, "slip_type": slip_type, "net_slip_rate": rate, "catalog_name": catalog, **more}


def ring(west, east, south, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def towns(*places):
    rows = [
        [number, name, name, "", lat, lon, "P", "PPL", "XX", "", "01", "", "", "", people, "", 5, "UTC", "2020-01-01"]
        for number, (name, lon, lat, people) in enumerate(places)
    ]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("cities15000.txt", "".join("\t".join(map(str, row)) + "\n" for row in rows))
    return packed.getvalue()


def volcano(number, name, lon, lat, year):
    described = {"Country": "Nowhere", "Primary_Volcano_Type": "Stratovolcano", "Evidence_Category": "Eruption Dated"}
    return [lon, lat], {"Volcano_Number": number, "Volcano_Name": name, "Last_Eruption_Year": year, **described}


def world():
    """Geology around the simulated sample, and across 180 degrees."""
    layer = json.loads((RELEASED_SAMPLE / "schematic_trench.geojson").read_text())
    trench = layer["features"][0]["geometry"]["coordinates"]
    trench = sorted(([round(lon, 3), round(lat, 3)] for lon, lat in trench), key=lambda point: point[0])
    onward = [trench[-1], [112, -11], [120, -11]]
    everywhere = [[lon, -90] for lon in range(-180, 181, 90)] + [[lon, 90] for lon in range(180, -181, -90)]
    faults = [
        fault([[100, 0.5, 0], [101, -1.2, 0]], "Inland", "Dextral", average_dip="(90,,)", shortening_rate="None"),
        fault([[103.5, 1], [104, 2]], "Beyond", "Normal", "(1,,)", dip_dir="SE"),
        fault([[101.2, 0], [101.6, 0.4]], "Wordy", "Reverse", "(1,,)", shortening_rate="many studies differ"),
        fault(trench, None, "Subduction_Thrust", "(50,,)", "Bird 2003"),
        fault([[96, -4], [97, -5]], None, "Spreading_Ridge", "(40,,)", "Bird 2003"),
        fault([[97, -5], [98, -4.5]], None, "Dextral_Transform", "(40,,)", "Bird 2003"),
        fault([[lon + 0.1, lat] for lon, lat in trench], "Trench again", "Reverse", "(45,,)"),
        fault([[179.5, -17], [-179.5, -17.5]], "Date line", "Sinistral"),
        fault([[10, 44], [11, 44]], "Far away", "Normal"),
        fault(None, "No line", "Normal"),
    ]
    return {
        STEPS: steps(
            ("AA/BB", "SUB", trench, [(100, -50, 20)] * len(trench)),
            ("CC/BB", "SUB*", onward, [(100, -60, 10), (300, -80, -10)]),
            ("BB-DD", "OSR", [[96, -4], [97, -5]], [(150, 40, 0)]),
            ("EE\\FF", "SUB", [[179, -20], [179.8, -19], [-179.4, -18]], [(140, -30, 0)] * 2),
        ),
        FAULTS: collection("LineString", faults),
        VOLCANOES: collection(
            "Point",
            [
                volcano(1, "Near", 100.5, -0.4, 1990),
                volcano(2, "Old", 101.3, -1.7, None),
                volcano(3, "Eastern", -179, -16, -300),
            ],
        ),
        "stable.geojson": collection("MultiPolygon", [([[[*everywhere, everywhere[0]]]], {"scalerank": 0})]),
        "active.geojson": collection(
            "MultiPolygon", [([[ring(90, 102, -12, 8)], [ring(170, 180, -25, -10)], [ring(-180, -178, -25, -10)]], {})]
        ),
        "volcanic.geojson": collection("Polygon", [([ring(-30, -28, -21, -19)], {"id": "1"})]),
        "subduction.geojson": collection("Polygon", [([ring(96, 100, -6, 2)], {"ID": "one"})]),
        TOWNS: towns(
            ("Smallton", 100.4, -0.9, 20_000),
            ('Kota "Bésar"', 100.6, -0.2, 900_000),
            ("Outside", 103, 0, 50_000),
            ("Eastby", -179.3, -16.8, 16_000),
        ),
    }


class Mirror(ThreadingHTTPServer):
    """``script`` has what comes before the true answers, and ``asked`` the names that were asked for."""

    def __init__(self, files=None, script=()):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.script, self.asked = {**world(), **(files or {})}, list(script), []
        self.silent, self.closing = threading.Event(), threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}/geology"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *error):
        self.closing.set()
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = urlsplit(self.path).path.removeprefix("/geology/")
        self.server.asked.append(name)
        body = self.server.files.get(name)
        status = self.server.script.pop(0) if self.server.script else 404 if body is None else 200
        if status == SILENCE:
            self.server.silent.set()
            self.server.closing.wait(60)
            return
        body = body if status in (200, ONE_ROW) else b"<html>No</html>"
        self.send_response(200 if status == ONE_ROW else status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: body.index(b"\n") + 1] if status == ONE_ROW else body)

    def log_message(self, *arguments):
        """Keep the tests quiet."""


@cache
def shared():
    return Mirror()
