"""Grids and distances, against QGIS's own ellipsoidal measurements."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsDistanceArea,
    QgsPointXY,
    QgsProject,
)

from cases import box
from real_qgis import bands, column, geojson, refusal, rows, run, vector
from seismorisk.plugin.projection import projection_of


def measure(crs=None):
    ruler = QgsDistanceArea()
    ruler.setEllipsoid("WGS84")
    if crs:
        ruler.setSourceCrs(crs, QgsProject.instance().transformContext())
    return ruler


def test_the_studys_grid_is_numbered_from_the_north_west(tmp_path):
    run("creategrid", EXTENT="95,145,-12,6", CELL_WIDTH=5, CELL_HEIGHT=3, OUTPUT=tmp_path / "a.gpkg")
    boxes = {f["cell_id"]: f.geometry().boundingBox() for f in vector(tmp_path / "a.gpkg").getFeatures()}
    assert list(boxes) == list(range(1, 61))
    assert [(boxes[n].xMinimum(), boxes[n].yMaximum()) for n in (1, 2, 11, 60)] == [
        (95, 6),
        (100, 6),
        (95, 3),
        (140, -9),
    ]


@pytest.mark.parametrize(
    ("extent", "crs", "size", "shape"),
    [("10,14,60,64", "EPSG:4326", 1, 0), ("10,14,60,64 [EPSG:4326]", "EPSG:3857", 2e5, 1)],
)
def test_areas_are_true(extent, crs, size, shape, tmp_path):
    run("creategrid", EXTENT=extent, CRS=crs, CELL_WIDTH=size, SHAPE=shape, OUTPUT=tmp_path / "a.gpkg")
    layer = vector(tmp_path / "a.gpkg")
    for cell in layer.getFeatures():
        expected = measure(layer.crs()).measureArea(cell.geometry().densifyByCount(30)) / 1e6
        assert cell["area_km2"] == pytest.approx(expected, rel=1e-3)


def test_a_mask_keeps_numbers_and_ignores_shared_edges(tmp_path):
    mask = geojson(tmp_path / "mask.geojson", "Polygon", [([box(101, 102, 0.5, 1.5)], {})])
    run("creategrid", EXTENT="100,103,0,2", CELL_WIDTH=1, MASK=mask, OUTPUT=tmp_path / "a.gpkg")
    assert list(column(tmp_path / "a.gpkg", "cell_id")) == [2, 5]


@pytest.mark.parametrize("extent", ["178,-178,-1,1", "178,182,-1,1"])
def test_a_grid_across_the_antimeridian_is_narrow(extent, tmp_path):
    mask = geojson(tmp_path / "mask.geojson", "Point", [([-178.5, 0.5], {})])
    assert run("creategrid", EXTENT=extent, CELL_WIDTH=1, OUTPUT="memory:")["CELLS"] == 8
    run("creategrid", EXTENT=extent, CELL_WIDTH=1, MASK=mask, OUTPUT=tmp_path / "a.gpkg")
    assert list(column(tmp_path / "a.gpkg", "cell_id")) == [4]


@pytest.mark.parametrize(
    ("extent", "crs"),
    [
        ("175,185,-40,-30 [EPSG:4326]", "EPSG:3857"),
        ("100,300,-40,30 [EPSG:4326]", "EPSG:8857"),
        ("-35,-20,30,40 [EPSG:4326]", "EPSG:3832"),
        ("19.5e6,20.6e6,-4e6,-3e6", "EPSG:3857"),
    ],
)
def test_an_extent_that_the_crs_cuts_in_two_is_refused(extent, crs):
    assert "EPSG:3832" in refusal("creategrid", EXTENT=extent, CRS=crs, OUTPUT="memory:")


def test_a_blank_extent_is_refused_too_and_the_remedy_works(tmp_path):
    points = geojson(tmp_path / "p.geojson", "Point", [([lon, -30], {}) for lon in (178, -179)])
    assert "EPSG:3832" in refusal("adaptivegrid", INPUT=points, CRS="EPSG:3857", OUTPUT="memory:")
    run("adaptivegrid", INPUT=points, CRS="EPSG:3832", OUTPUT=tmp_path / "a.gpkg")
    assert vector(tmp_path / "a.gpkg").extent().width() < 5e5


@pytest.mark.parametrize(
    ("extent", "crs", "degrees"),
    [
        ("-180,180,-1,1 [EPSG:4326]", "EPSG:3857", 360),
        ("0,360,-1,1 [EPSG:4326]", "EPSG:3857", 360),
        ("-180,180,-1,1 [EPSG:4326]", "EPSG:3832", 360),
        ("-20037508,20037508,0,1e5 [EPSG:3857]", "EPSG:4326", 360),
        ("170,180,-1,1 [EPSG:4326]", "EPSG:3857", 10),
    ],
)
def test_an_extent_round_the_world_or_up_to_the_seam_is_whole(extent, crs, degrees, tmp_path):
    degree = 1 if crs == "EPSG:4326" else 111_319.4908
    run("creategrid", EXTENT=extent, CRS=crs, CELL_WIDTH=degree, OUTPUT=tmp_path / "a.gpkg")
    assert vector(tmp_path / "a.gpkg").extent().width() == pytest.approx(degrees * degree, rel=1e-5)


def test_the_quadtree_tiles_the_extent_and_holds_every_event(sample, tmp_path):
    run("adaptivegrid", INPUT=sample, EXTENT="90,110,-10,10", MAX_EVENTS=150, OUTPUT=tmp_path / "a.gpkg")
    run("gutenbergrichter", INPUT=sample, ZONES=tmp_path / "a.gpkg", OUTPUT=tmp_path / "b.gpkg")
    counts = column(tmp_path / "b.gpkg", "n_total")
    assert counts.max() <= 150
    assert counts.sum() == vector(sample).featureCount()
    assert sum(f.geometry().area() for f in vector(tmp_path / "a.gpkg").getFeatures()) == pytest.approx(400)


@pytest.mark.parametrize(("lon", "lat"), [(100, 0), (179.5, -17), (20, 78), (-70, -55)])
def test_distances_match_the_geodesic(lon, lat, tmp_path):
    rng, ruler = np.random.default_rng(1), measure()
    line = np.array([[lon - 1, lat - 1], [lon + 1.5, lat + 0.5], [lon + 2, lat + 3]])
    dense = np.concatenate([np.linspace(a, b, 1500) for a, b in zip(line, line[1:])])
    points = np.vstack([(lon, lat) + rng.normal(0, 3, (8, 2)), dense[700] + 0.02])
    wrapped = [np.column_stack([(xy[:, 0] + 180) % 360 - 180, xy[:, 1]]).tolist() for xy in (line, points)]
    faults = geojson(tmp_path / "f.geojson", "LineString", [(wrapped[0], {})])
    sites = geojson(tmp_path / "p.geojson", "Point", [(point, {"kept": at}) for at, point in enumerate(wrapped[1])])
    run("adddistances", INPUT=sites, FAULTS=faults, OUTPUT=tmp_path / "a.gpkg")
    for row in rows(tmp_path / "a.gpkg"):
        here = QgsPointXY(*points[row["kept"]])
        expected = min(ruler.measureLine(here, QgsPointXY(*vertex)) for vertex in dense) / 1000
        assert row["fault_km"] == pytest.approx(expected, rel=0.002, abs=0.02)


def test_polygons_points_and_other_crs(tmp_path):
    zone = geojson(tmp_path / "z.geojson", "Polygon", [([box(100, 101, 0, 1)], {})])
    cone = geojson(tmp_path / "v.geojson", "Point", [([500_000, 55_265], {})], "EPSG:32647")  # 99 E, 0.5 N
    run(
        "distancecovariates",
        SUBDUCTION=zone,
        VOLCANOES=cone,
        EXTENT="100,102,0,1",
        PIXEL_SIZE=1,
        OUTPUT=tmp_path / "a.tif",
    )
    found = bands(tmp_path / "a.tif")
    assert list(found) == ["subduction", "volcano"]
    assert found["subduction"][0] == pytest.approx([0, 55.66], abs=0.05)
    assert found["volcano"][0] == pytest.approx([166.97, 278.29], abs=0.05)


def test_a_crs_outlives_the_thread_that_first_made_it():
    """QGIS 3.22 empties it when that thread ends, as one of Qt's pool does, but goes on handing it out as valid."""
    made, used, seen = threading.Event(), threading.Event(), []

    def make():
        seen.append(QgsCoordinateReferenceSystem("EPSG:32701"))
        made.set()
        used.wait()

    (thread := threading.Thread(target=make)).start()
    made.wait()
    QgsCoordinateTransform(seen[0], QgsCoordinateReferenceSystem("EPSG:4326"), QgsCoordinateTransformContext())
    used.set()
    thread.join()
    time.sleep(0.2)  # its storage in C++ goes after the join

    def use():
        projection = projection_of(seen[0], QgsCoordinateTransformContext())
        with ThreadPoolExecutor(1) as worker:
            lon, _ = worker.submit(projection.to_lonlat, np.array([500_000.0]), np.array([9e6])).result()
        return projection.wkt, lon[0]

    with ThreadPoolExecutor(1) as later_run:
        wkt, lon = later_run.submit(use).result()
    assert "32701" in wkt
    assert lon == pytest.approx(-177)
