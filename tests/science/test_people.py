"""Placing people on a map loses nobody, and counts nobody twice."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import MultiPolygon, Point, Polygon, box

from cases import listening
from seismorisk import seismology as sr
from seismorisk.seismology.geo.coverage import coverage, outlines_on
from seismorisk.seismology.studies.population import read_population

GRID = sr.RasterGrid(100, 2, 0.5, 0.5, 4, 4)


def zones(*shapes, crs=4326, **fields):
    return geopandas.GeoDataFrame(fields, geometry=list(shapes), crs=crs)


def counts(values, west=100, north=2, size=0.5, crs=None, name="people"):
    values = np.array(values, dtype=float)
    return sr.Raster(sr.RasterGrid(west, north, size, size, *values.shape, crs), values[None], [name])


def placed(frame, raster=None, grid=GRID, field=None):
    progress, said = listening()
    people = read_population(frame, field, raster, progress).on(grid, progress)
    assert people.by_zone(1.0) + people.outside == pytest.approx(people.totals)
    return people, " ".join(said)


def mapped(people):
    return np.bincount(people.pixel, people.count, people.grid.rows * people.grid.columns).reshape(people.grid.shape)


@pytest.mark.parametrize("seed", range(5))
def test_coverage_is_the_area_of_each_intersection(seed):
    rng = np.random.default_rng(seed)
    angle, radius = np.linspace(0, 2 * np.pi, 15)[:-1] * (-1) ** seed, rng.uniform(0.4, 1.6, 14)
    star = Polygon(np.column_stack([101 + radius * np.cos(angle), 1 + radius * np.sin(angle)]))
    star = star.difference(Point(101.1, 1).buffer(0.2))
    pixels, shares = coverage(outlines_on(sr.Shapes.of([star]), GRID)[0], GRID.shape)
    boxes = [box(100 + x, 1.5 - y, 100.5 + x, 2 - y) for y in np.arange(0, 2, 0.5) for x in np.arange(0, 2, 0.5)]
    assert np.bincount(pixels, shares, 16) == pytest.approx([4 * star.intersection(b).area for b in boxes], abs=1e-9)


def test_a_field_keeps_islets_overlaps_bow_ties_and_zones_off_the_map():
    islet, bow_tie = box(100.6, 1.6, 100.6001, 1.6001), Polygon([(100, 0), (101, 1), (101, 0), (100, 1)])
    half_off = MultiPolygon([box(101, 0, 102, 1), box(120, 0, 121, 1)])
    frame = zones(islet, box(100, 0, 102, 2), bow_tie, half_off, box(0, 0, 1, 1), None, population=[100] * 6)
    people, _ = placed(frame)
    assert people.outside == pytest.approx([0, 0, 0, 50, 100, 100], abs=1e-3)
    assert people.pixel[people.zone == 0].tolist() == [1]


def test_a_field_is_spread_by_true_area():
    people, _ = placed(zones(box(0, 0, 10, 80), population=[1000]), grid=sr.RasterGrid(0, 80, 10, 40, 2, 1))
    assert mapped(people)[1, 0] == pytest.approx(1000 * np.sin(np.radians(40)) / np.sin(np.radians(80)), rel=0.02)


@pytest.mark.parametrize("size", [0.02, 0.3, 0.5, 3])
def test_rasters_finer_and_coarser_than_the_map(size):
    side = round(6 / size)
    raster = counts(np.full((side, side), 1000 * size**2), 98, 4, size)
    people, _ = placed(zones(box(100.5, 0, 103, 1)), raster)
    assert people.totals == pytest.approx([2500])
    assert people.outside == pytest.approx([1000], rel=1e-4)
    assert mapped(people)[2:, 1:] == pytest.approx(np.full((2, 3), 250), rel=1e-3)
    assert people.totals.sum() + people.unzoned == pytest.approx(36_000)


def test_overlapping_zones_share_a_rasters_people():
    raster = counts(np.full((4, 4), 100))
    people, said = placed(zones(box(100, 0, 101.5, 2), box(100.5, 0, 102, 2)), raster)
    assert people.totals == pytest.approx([800, 800])
    assert "overlap" in said
    twins = [box(100.5, 0.5, 100.6, 1)] * 2
    assert placed(zones(*twins), raster)[0].totals == pytest.approx([10, 10])


def test_an_islet_gets_all_the_people_of_its_pixel():
    values = np.full((4, 4), np.nan)
    values[1, 1] = 700
    people, _ = placed(zones(box(100.9, 1.1, 100.91, 1.11)), counts(values), sr.RasterGrid(100, 2, 0.1, 0.1, 20, 20))
    assert people.unzoned == 0
    assert mapped(people)[8, 9] == pytest.approx(700)


def test_people_in_no_zone_and_zones_beyond_the_raster_are_reported():
    people, said = placed(zones(box(101, 0, 104, 2)), counts(np.full((4, 4), 100)))
    assert (people.totals[0], people.unzoned) == pytest.approx((800, 800))
    assert "800 people" in said
    assert "reaches beyond" in said


@pytest.mark.parametrize("west", [179, -181])
@pytest.mark.parametrize("from_raster", [False, True])
def test_the_date_line(west, from_raster):
    split = MultiPolygon([box(179.5, -18, 180, -17), box(-180, -18, -179.5, -17)])
    crossing = Polygon([(179.5, -17), (-179.5, -17), (-179.5, -16), (179.5, -16)])
    world = counts(np.full((8, 720), 25), -180, -15) if from_raster else None
    people, _ = placed(zones(split, crossing, population=[100, 100]), world, sr.RasterGrid(west, -16, 0.5, 0.5, 4, 4))
    assert mapped(people) == pytest.approx(np.tile([0, 25, 25, 0], (4, 1)), abs=0.1)


@pytest.mark.parametrize("crs", [32647, 3857])
def test_other_crss(crs):
    frame = zones(box(100.5, 0.5, 101.5, 1.5), box(-80, 0, -78, 2), population=[400, 9])
    assert mapped(placed(frame[:1].to_crs(crs))[0])[1:3, 1:3] == pytest.approx(np.full((2, 2), 100), abs=0.1)

    west, _, _, north = zones(box(100, 0, 102, 2)).to_crs(crs).total_bounds
    metric = counts(np.full((120, 120), 4), west, north, 2000, crs)
    assert placed(frame, grid=metric.grid)[0].outside == pytest.approx([0, 9])
    people, _ = placed(frame[:1], metric)
    assert people.totals == pytest.approx([12_308], rel=0.01)
    assert mapped(people)[1:3, 1:3] == pytest.approx(np.full((2, 2), 12_308 / 4), rel=0.01)


@pytest.mark.parametrize(
    ("fields", "field", "said"),
    [
        ({"population": [5, -1]}, None, 'row 2, "population" is -1'),
        ({"population": [5, None]}, None, 'row 2, "population" is blank'),
        ({"population": ["5", "many"]}, None, 'row 2, "population" is "many"'),
        ({"population": [0, 0]}, None, "0 in every row"),
        ({"pop_density": [5, 6]}, "pop_density", "density"),
        ({"population": [61_540, 73_850], "kpd": [5, 6]}, "kpd", "density"),
        ({"code": [1, 2]}, None, "No field is named as a population"),
        ({"code": [1, 2]}, "jiwa", 'no field "jiwa"'),
    ],
)
def test_bad_fields(fields, field, said):
    with pytest.raises(sr.InputError, match=said):
        placed(zones(box(100, 0, 101, 1), box(101, 0, 102, 1), **fields), field=field)


@pytest.mark.parametrize(
    ("raster", "said"),
    [
        (counts([[5, -99999]]), "no-data"),
        (counts([[0, np.nan]]), "no people"),
        (counts([[5, 6]], name="idn_pd_2020_1km"), "density"),
        (counts([[15_000, 9000]], size=0.001), "density"),
        (counts([[5, 6]], west=0), "Nobody"),
    ],
)
def test_bad_rasters(raster, said):
    with pytest.raises(sr.InputError, match=said):
        placed(zones(box(100, 0, 102, 2)), raster)
