"""The spread of productivity between sequences, and the default counts against the USGS's catalogue."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from seismorisk.seismology.catalog.regimes import Regime
from seismorisk.seismology.core.errors import InputError
from seismorisk.seismology.sources import aftershocks
from seismorisk.seismology.sources.aftershocks import Aftershocks
from seismorisk.seismology.temporal.omori import Omori


@pytest.mark.parametrize(("sigma0", "sigma1"), [(0.01, 0), (0.49, 0), (0.49, 570), (1, 1000)])
def test_the_chance_of_any_is_the_mean_over_the_spread(sigma0, sigma1):
    ln_sigma = np.hypot(sigma0, sigma1 / 1000) * np.log(10)

    def exact(mean):
        median = mean * np.exp(-(ln_sigma**2) / 2)
        return quad(lambda z: -np.expm1(-median * np.exp(ln_sigma * z)) * norm.pdf(z), -9, 12, epsabs=0)[0]

    means = np.array([1e-16, 1e-6, 0.013, 0.4, 2.7, 55, 1e4])
    omori = Omori(-2, 1, 0.02, 1, sigma0, sigma1)
    assert omori.chance_of_any(means, 5.5) == pytest.approx([exact(mean) for mean in means], rel=3e-4, abs=0)
    assert omori.chance_of_any(np.array([0, 1e20], np.float32), 5.5) == pytest.approx([0, 1], abs=1e-7)


@pytest.mark.parametrize("omori", [aftershocks.CALIFORNIA, aftershocks.ITALY, Omori(-2.47, 1, 0.018, 0.88)])
def test_four_values_have_no_spread(omori):
    assert omori.mean_a(7) == omori.a
    assert omori.chance_of_any(np.array([2.0]), 7) == pytest.approx(1 - np.exp(-2), rel=1e-12)


@pytest.mark.parametrize("spread", [(-0.1, 0), (np.nan, 0), (570, 0.49), (0.49, 1e4)])
def test_an_impossible_spread_is_refused(spread):
    with pytest.raises(InputError, match="a_sigma"):
        Omori(-2, 1, 0.02, 1, *spread)


@pytest.mark.parametrize(("regime", "row"), [(Regime.CRUST, "ANSR-SHALCON"), (Regime.INTERFACE, "SZ-GENERIC")])
def test_the_generic_values_are_those_of_the_usgs(shared, regime, row):
    table = pd.read_csv(shared / "reference" / "spsha" / "page2016_generic.csv", index_col="regime")
    assert Aftershocks().omori[regime] == Omori(*table.loc[row, ["a_mean", "b", "c_days", "p", "a_sigma0", "a_sigma1"]])


@pytest.fixture(scope="module")
def sequences(shared):
    """Main shocks of M 6 to 8, with their counts from M 4.5 up, as docs/methods/hazard.md describes."""
    events = pd.read_csv(shared / "data" / "usgs.csv", usecols=["time", "latitude", "longitude", "depth", "mag"])
    time = pd.to_datetime(events["time"])
    day = ((time - time.min()).dt.total_seconds() / 86400).to_numpy()
    lon, lat = np.radians(events[["longitude", "latitude"]].to_numpy().T)
    mag, depth = events["mag"].to_numpy(), events["depth"].to_numpy()
    window_km = 10 ** (0.1238 * mag + 0.983)  # of Gardner and Knopoff
    rows = []
    for i in np.flatnonzero((mag >= 6) & (mag <= 8) & (day > 365) & (day < day.max() - 90)):
        j = np.flatnonzero((day > day[i] - 365) & (day <= day[i] + 90) & (mag >= 4.5))
        haversine = (
            np.sin((lat[j] - lat[i]) / 2) ** 2 + np.cos(lat[j]) * np.cos(lat[i]) * np.sin((lon[j] - lon[i]) / 2) ** 2
        )
        km, after = 2 * 6371 * np.arcsin(np.sqrt(haversine)), day[j] - day[i]
        outranks = (mag[j] > mag[i]) | ((mag[j] == mag[i]) & (after < 0))
        if not (outranks & (km < 2 * window_km[j])).any():
            days = after[(km < window_km[i]) & (np.abs(depth[j] - depth[i]) < 70)]
            rows.append((mag[i], depth[i], (days > 0).sum(), ((days > 0) & (days <= 7)).sum(), (days < -5).sum() / 360))
    return pd.DataFrame(rows, columns=["mag", "depth", "in_90_days", "in_7_days", "background_a_day"])


DEPTHS = pytest.mark.parametrize(
    ("regime", "top_km", "bottom_km"), [(Regime.CRUST, 0, 60), (Regime.INTERFACE, 0, 60), (Regime.SLAB, 60, 300)]
)


@DEPTHS
def test_mean_counts_match_the_catalogue(sequences, regime, top_km, bottom_km):
    """The bounds are about the 95 % interval of the shallow count. The slab's a is fitted to this very count."""
    found = sequences[(sequences["depth"] >= top_km) & (sequences["depth"] < bottom_km)]
    observed = (found["in_90_days"] - 90 * found["background_a_day"]).sum()
    ratio = observed / Aftershocks().expected(regime, found["mag"], [4.5, 10]).sum()
    assert len(found) > 50
    assert 0.75 < ratio < 1.3


@DEPTHS
def test_the_share_of_main_shocks_with_any_aftershock_matches_the_catalogue(sequences, regime, top_km, bottom_km):
    found = sequences[(sequences["depth"] >= top_km) & (sequences["depth"] < bottom_km)]
    week = Aftershocks(end_days=7)
    means = week.expected(regime, found["mag"], [4.5, 10])[:, 0]
    chances = np.array([week.omori[regime].chance_of_any(mean, mag) for mean, mag in zip(means, found["mag"])])
    no_background = np.exp(-7 * found["background_a_day"])
    expected = 1 - ((1 - chances) * no_background).mean()
    observed = (found["in_7_days"] > 0).mean()
    assert observed == pytest.approx(expected, abs=3 * np.sqrt(expected * (1 - expected) / len(found)))
