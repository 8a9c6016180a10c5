"""The return period within a distance, against closed forms and a simulated catalogue."""

import numpy as np
import pandas as pd
import pytest

import seismology as sr
from seismology.core.progress import SILENT
from seismology.geo.discs import disc_area_km2, disc_means
from seismology.geo.earth import geodesic_km


def test_a_disc_has_the_area_of_a_cap():
    assert disc_area_km2(50) == pytest.approx(np.pi * 50**2, rel=1e-4)
    assert disc_area_km2(20_015) == pytest.approx(510.07e6, rel=2e-3)


@pytest.mark.parametrize(
    ("extent", "pixel", "radius_km"),
    [((100, 103, -1, 2), 0.1, 50), ((177, 183, 60, 63), 0.1, 50), ((-180, 180, 60, 90), 1, 600)],
)
def test_the_mean_in_a_disc_is_that_of_the_pixels_in_it(extent, pixel, radius_km):
    grid = sr.RasterGrid.covering(sr.Extent(*extent), pixel)
    lon, lat = grid.centres()
    values = 2 + np.sin(np.radians(lon) * 10 / pixel + 1) + np.cos(lat / pixel / 4)
    means = disc_means(grid, values, radius_km)
    for row, column in [(0, 0), (15, 0), (15, 15), (3, 20)]:
        areas = grid.areas_km2() * (geodesic_km(lon[row, column], lat[row, column], lon, lat) <= radius_km)
        assert means[row, column] == pytest.approx(np.average(values, weights=areas), rel=0.03)


def test_the_map_recovers_a_simulated_rate_up_to_its_edges():
    rng = np.random.default_rng(1)
    count, years, side = 6000, 30, 6
    is_east = rng.random(count) < 0.8
    events = {
        "time": pd.Timestamp("1990-01-01") + pd.to_timedelta(rng.uniform(0, years * 365.25, count), "D"),
        "longitude": 100 + side / 2 * (rng.random(count) + is_east),
        "latitude": rng.uniform(-side / 2, side / 2, count),
        "depth": rng.uniform(5, 20, count),
        "mag": np.round(3.95 + rng.exponential(1 / np.log(10), count), 1),
    }
    maps = sr.risk_maps(pd.DataFrame(events), extent=(101, 105, -1.5, 1.5), pixel_size=0.5, progress=SILENT)
    on_a_side = count / years * 10**-2.0 * np.array([0.2, 0.8])
    true_years = (side**2 / 2 * 111.2**2) / (np.pi * 50**2) / on_a_side
    mapped = maps.return_period.values[0]
    assert [np.median(mapped[:, 0]), np.median(mapped[:, -1])] == pytest.approx(true_years, rel=0.3)
    assert maps.return_period.classes().title == "Return period of M 6 and up within 50 km"
