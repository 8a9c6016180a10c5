"""Files with the faults that real ones have, each beside a clean twin. Every value in them is invented.

``tests/inputs/expected.json`` gives each case's ``job``, its ``parameters`` and what to ``expect``. Where a message
will do instead, ``or_warning`` and ``or_refusal`` are patterns for its subject. The twin must not get that warning.
"""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException

from real_qgis import Log, by_name, column, geojson, rows, run, vector
from seismorisk.seismology.io.geopackage import opened, quoted

INPUTS = Path(__file__).parent.parent / "inputs"
CASES = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))


def imported(path, case, folder, log):
    run("importcatalog", log, INPUT=path, OUTPUT=folder / "events.gpkg", **case.get("parameters", {}))
    return folder / "events.gpkg"


def events(path, case, folder, log):
    """SQLite keeps the milliseconds, which older QGIS drops."""
    catalog = imported(path, case, folder, log)
    with opened(catalog, "ro") as database:
        (table,) = database.execute("SELECT table_name FROM gpkg_geometry_columns").fetchone()
        found = database.execute(f"SELECT time, depth_km, mag FROM {quoted(table)} ORDER BY rowid").fetchall()
    places = [feature.geometry().asPoint() for feature in vector(catalog).getFeatures()]
    return {"events": [(time, at.x(), at.y(), depth, mag) for (time, depth, mag), at in zip(found, places)]}


def fitted(path):
    zones = [zone for zone in rows(path) if zone["status"] == "ok"]
    return {"b": [zone["b"] for zone in zones], "rate": sum(zone["rate"] for zone in zones)}


def recurrence(path, case, folder, log):
    run("gutenbergrichter", log, INPUT=imported(path, case, folder, log), OUTPUT=folder / "zones.gpkg")
    return fitted(folder / "zones.gpkg")


def risk_maps(path, case, folder, log):
    catalog = imported(path, case, folder, log)
    maps = run("riskmaps", log, INPUT=catalog, PIXEL_SIZE=0.5, OUTPUT_FOLDER=folder / "maps")
    raster = gdal.Open(maps["HAZARD"])
    west, width, _, north, _, height = raster.GetGeoTransform()
    bounds = west, west + width * raster.RasterXSize, north + height * raster.RasterYSize, north
    return {**fitted(maps["RECURRENCE"]), "bounds": bounds}


def points(case, folder):
    return geojson(folder / "sites.geojson", "Point", [(site, {}) for site in case["sites"]])


def curves(faults, sites, folder, log):
    run("hazardcurves", log, FAULT_SOURCES=faults, SITES=sites, LEVELS="0.1, 0.3", OUTPUT=folder / "curves.gpkg")
    return {"rates": column(folder / "curves.gpkg", "annual_rate")}


def faults(path, case, folder, log):
    return curves(path, points(case, folder), folder, log)


def sites(path, case, folder, log):
    fault = geojson(folder / "fault.geojson", "LineString", [(case["fault"], {"slip_rate": 5})])
    return curves(fault, path, folder, log)


def volcanoes(path, case, folder, log):
    run("adddistances", log, INPUT=points(case, folder), VOLCANOES=path, OUTPUT=folder / "distances.gpkg")
    return {"km": column(folder / "distances.gpkg", "volcano_km")}


JOBS = {
    "import": events,
    "recurrence": recurrence,
    "riskmaps": risk_maps,
    "faults": faults,
    "sites": sites,
    "volcanoes": volcanoes,
}


def same_event(found, expected):
    apart = np.datetime64(found[0].rstrip("Z")) - np.datetime64(expected[0])
    ours, right = np.array([found[1:], expected[1:]], dtype=float)
    close = (np.abs(ours - right) <= [1e-4, 1e-4, 0.01, 0.05]) | (np.isnan(ours) & np.isnan(right))
    return abs(apart) <= np.timedelta64(1, "ms") and close.all()


def check(found, twin, expect):
    if "events" in expect:
        needed = [event for at, event in enumerate(expect["events"]) if at not in expect.get("may_be_lost", [])]
        assert [one for one in found["events"] if not any(same_event(one, e) for e in expect["events"])] == []
        assert [event for event in needed if not any(same_event(one, event) for one in found["events"])] == []
        assert len(found["events"]) <= len(expect["events"])
    if "b" in expect:
        assert found["b"] or expect.get("may_have_no_fit")
        assert all(expect["b"][0] <= b <= expect["b"][1] for b in found["b"]), found["b"]
    if "rate" in expect:
        assert expect["rate"][0] <= found["rate"] <= expect["rate"][1]
    if "rate_near_twin" in expect:
        assert twin["rate"] > 0
        assert found["rate"] == pytest.approx(twin["rate"], rel=expect["rate_near_twin"])
    if "within" in expect:
        west, east, south, north = expect["within"]
        assert west <= found["bounds"][0] < found["bounds"][1] <= east
        assert south <= found["bounds"][2] < found["bounds"][3] <= north
    if "rates_as_twin" in expect:
        assert twin["rates"].max() > 0
        assert found["rates"] == pytest.approx(twin["rates"], rel=0.02)
    if "km" in expect:
        assert found["km"] == pytest.approx(expect["km"], rel=0.01)


def about(pattern, messages, case):
    """The messages on a subject. A file's own name does not count."""
    bare = (message.replace(Path(case["file"]).stem, "") for message in messages)
    return {message for message in bare if pattern and re.search(pattern, message, re.IGNORECASE)}


@pytest.mark.parametrize("name", CASES)
def test_the_result_is_right_or_a_message_says_why_not(name, tmp_path_factory):
    case, log, twin_log = CASES[name], Log(), Log()
    job, expect = JOBS[case["job"]], case["expect"]
    twin = job(INPUTS / case["twin"], case, tmp_path_factory.mktemp("twin"), twin_log)
    check(twin, twin, expect)

    try:
        found = job(INPUTS / case["file"], case, tmp_path_factory.mktemp("case"), log)
    except QgsProcessingException as error:
        refusal = by_name(str(error))
        assert "Traceback" not in refusal, refusal
        assert about(case.get("or_refusal"), [refusal], case), refusal
        return
    warned, twin_warned = (about(case.get("or_warning"), each.warnings, case) for each in (log, twin_log))
    if expect.get("message_needed"):
        assert warned, log.warnings
        assert not twin_warned
    elif not warned - twin_warned:
        check(found, twin, expect)
