import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cases import box, lines, polygons
from seismorisk.seismology.geo.cells import hexagons, rectangles
from seismorisk.seismology.geo.distance import DistanceIndex
from seismorisk.seismology.geo.earth import geodesic_km
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.raster import RasterGrid
from seismorisk.seismology.geo.zones import points_in_zones

EARTH_KM2 = 510_065_622


def test_known_lengths_and_areas():
    assert geodesic_km(0, 0, 0, 90) == pytest.approx(10_001.966, abs=0.02)
    assert geodesic_km(179.9, 0, -179.9, 0) == pytest.approx(22.264, abs=0.001)
    world = Extent(-180, 180, -90, 90)
    assert rectangles(world, 30, 30).areas_km2().sum() == pytest.approx(EARTH_KM2, rel=1e-7)
    assert RasterGrid.covering(world, 0.5).areas_km2().sum() == pytest.approx(EARTH_KM2, rel=1e-4)


def test_events_either_side_of_the_antimeridian_get_a_narrow_extent():
    extent = Extent.around(np.array([179.9, -179.9]), np.zeros(2))
    assert extent.width < 0.3
    assert extent.contains(np.array([179.9, -179.9]), np.zeros(2)).all()


def test_an_event_on_an_edge_is_in_the_cell_that_starts_there():
    extent, lon, lat = Extent(95, 96, 0, 0.1), np.array([95.3]), np.array([0.05])
    members = points_in_zones(rectangles(extent, 0.1, 0.1).shapes(), lon, lat)
    assert [len(cell) for cell in members] == [0, 0, 0, 1, 0, 0, 0, 0, 0, 0]
    assert RasterGrid.covering(extent, 0.1).pixel_of(lon, lat) == 3


@given(st.sampled_from([rectangles, hexagons]), st.integers(-180, 179), st.sampled_from([0.3, 0.5, 0.7, 1]))
def test_every_point_is_in_exactly_one_cell(make, west, size):
    lon, lat = (axis.ravel() for axis in np.meshgrid(np.round(west + np.arange(31) / 10, 1), np.arange(21) / 10))
    members = points_in_zones(make(Extent(west, west + 3, 0, 2), size, size).shapes(), (lon + 180) % 360 - 180, lat)
    assert np.array_equal(np.sort(np.concatenate(members)), np.arange(len(lon)))


def test_holes_are_outside():
    ring = polygons([box(0, 4, 0, 4), box(1, 3, 1, 3)])
    assert list(points_in_zones(ring, np.array([0.5, 2]), np.array([2.0, 2]))[0]) == [0]
    assert DistanceIndex(ring).distance_km(np.array([0.5, 2]), np.array([2.0, 2])) == pytest.approx([0, 110.6], abs=0.1)


@given(st.integers(0, 10**6))
def test_the_nearest_spot_is_found_among_many_segments(seed):
    rng = np.random.default_rng(seed)
    centre = rng.uniform((-180, -75), (180, 75))
    ends, points = centre + rng.normal(0, 2, (5, 2, 2)), centre + rng.normal(0, 3, (6, 2))
    dense = np.concatenate([np.linspace(*pair, 4000) for pair in ends])
    expected = geodesic_km(points[:, :1], points[:, 1:], *dense.T).min(axis=1)
    assert DistanceIndex(lines(*ends.tolist())).distance_km(*points.T) == pytest.approx(expected, rel=0.002, abs=0.1)
