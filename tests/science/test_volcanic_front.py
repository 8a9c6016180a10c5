"""The back-arc of invented arcs, whose trench runs along the equator."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, Point

from seismorisk import seismology as sr
from seismorisk.seismology.core.errors import InputError

ARC = [(lon, 2.5) for lon in np.arange(0, 10.1, 0.5)]


def frame(shapes):
    return geopandas.GeoDataFrame(geometry=shapes, crs=4326)


def front_of(lines, volcanoes, west=100):
    def placed(lon, lat):
        return (lon + west + 180) % 360 - 180, lat

    trenches = frame([LineString([placed(lon, 0) for lon in line]) for line in lines])
    return sr.volcanic_front(trenches, frame([Point(placed(*place)) for place in volcanoes]))


@pytest.mark.parametrize("west", [100, 175])
@pytest.mark.parametrize("lines", [[(0, 10)], [(10, 0)], [(0, 3, 3, 4), (5, 4), (5, 10)]])
def test_the_back_arc_starts_at_the_volcanoes(lines, west):
    lon, lat = np.meshgrid(west + np.arange(0.1, 10, 0.3), [-4, -1, 0, 1, 2.45, 2.55, 4, 8])
    assert np.array_equal(front_of(lines, ARC, west).behind(lon, lat), lat > 2.5)


def test_volcanoes_behind_the_front_or_out_at_sea_do_not_move_it():
    front = front_of([(0, 10)], [*ARC, (5, 4), (5, -2), (5, 0.1)])
    assert front.behind(105, [-3, 1, 3]).tolist() == [False, False, True]


def test_a_trench_between_two_arcs_has_two_fronts():
    front = front_of([(0, 10)], ARC + [(lon, -1.5) for lon, _ in ARC])
    assert front.behind(105, [-2, -1, 2, 3]).tolist() == [True, False, False, True]


def test_there_is_no_back_arc_past_the_volcanoes_or_the_trench():
    front = front_of([(0, 20)], ARC)
    assert not front.behind([118, 92, 105, np.nan], [4, 3, 20, 4]).any()


def test_a_parallel_trench_does_not_borrow_the_volcanoes():
    trenches = frame([LineString([(100, lat), (110, lat)]) for lat in (0, 2.5)])
    front = sr.volcanic_front(trenches, frame([Point(100 + lon, 0.8) for lon, _ in ARC]))
    assert front.behind(105, [1, 6]).tolist() == [True, False]


def test_refusals():
    with pytest.raises(InputError, match="No volcano lies"):
        front_of([(0, 10)], [(5, 30)])
    points = frame([Point(100, 0)])
    with pytest.raises(InputError, match="must be lines"):
        sr.volcanic_front(points, points)
    with pytest.raises(InputError, match="needs both"):
        sr.volcanic_front(None, points)
