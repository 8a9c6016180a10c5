from dataclasses import replace

import numpy as np
import pytest

from cases import events, lines, listening, magnitudes
from seismorisk.seismology.catalog.regimes import Regime
from seismorisk.seismology.core.errors import InputError
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.raster import RasterGrid
from seismorisk.seismology.sources.building import SourceSettings, build_sources

GRID = RasterGrid.covering(Extent(99, 107, -3, 3), 0.2)


def simulated_arc(count=6000):
    """A trench along 100 E, with the interface at 101, the slab at 103 and the crust at 105."""
    rng = np.random.default_rng(3)
    kind = np.arange(count) % 3
    lon, lat = np.array([105, 100.8, 103])[kind] + rng.normal(0, 0.15, count), rng.uniform(-2, 2, count)
    return events(np.linspace(0, 3652.5, count), lon, lat, magnitudes(rng, count), np.array([10, 25, 120])[kind])


@pytest.mark.parametrize("direction", [1, -1])
def test_rates_and_regimes_are_recovered_whichever_way_the_trench_is_drawn(direction):
    sources = build_sources(simulated_arc(), 10, GRID, lines([[100, -5], [100, 5]][::direction])).sources
    for regime, lon in zip(Regime, (105, 100.8, 103)):
        own = sources[sources.regime == regime]
        assert own.annual_rate.sum() == pytest.approx(200 * 10 ** (3.95 - 5), rel=0.15)
        assert np.average(own.b, weights=own.annual_rate) == pytest.approx(1, abs=0.06)
        assert np.average(own.lon, weights=own.annual_rate) == pytest.approx(lon, abs=0.2)


def test_without_a_trench_nothing_is_on_the_interface_and_a_low_mmax_is_flagged():
    progress, said = listening()
    sources = build_sources(simulated_arc(), 10, GRID, None, SourceSettings(mmax=6), progress).sources
    assert set(sources.regime) == {Regime.CRUST, Regime.SLAB}
    assert set(sources.mmax) == {6}
    assert any("mmax is 6, but" in message for message in said)


def test_too_few_events_are_refused():
    with pytest.raises(InputError, match="longer catalogue"):
        build_sources(simulated_arc(12), 10, GRID)


def test_an_implausible_b_is_held_at_its_limit_with_a_warning():
    arc, (progress, said) = simulated_arc(), listening()
    steep = replace(arc, mag=np.round(3.95 + np.random.default_rng(0).exponential(1 / 7, len(arc)), 1))
    assert set(build_sources(steep, 10, GRID, None, SourceSettings(mc=4), progress).sources.b) == {2}
    assert any("held at that limit" in message for message in said)


def test_an_earlier_great_earthquake_raises_mmax_near_it_and_no_rate():
    earlier = events([-30_000.0], [105.0], [2.0], [8.1], [10.0])
    plain, raised = (build_sources(simulated_arc(900), 10, GRID, earlier=past).sources for past in (None, earlier))
    near = (np.hypot(raised.lon - 105, raised.lat - 2) < 1.7) & (raised.regime == Regime.CRUST)
    assert set(raised.mmax[near]) == {8.3}
    assert raised.mmax[raised.lat < 0] == pytest.approx(plain.mmax[plain.lat < 0])
    assert raised.a == pytest.approx(plain.a)


def test_few_events_and_a_distant_trench_are_flagged():
    progress, said = listening()
    build_sources(simulated_arc(99), 10, GRID, lines([[140, -5], [140, 5]]), progress=progress)
    assert "rest on only" in " ".join(said)
    assert "no interface sources" in " ".join(said)
