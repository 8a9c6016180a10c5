"""Classes that can be compared between maps, and that are no finer than the values' errors."""

import numpy as np
import pytest

import seismology as sr
from seismology.hazard.legends import shaking_classes
from seismology.io.rasters import save_map


def test_a_motion_has_one_colour_on_every_map():
    weak, strong = (shaking_classes(np.geomspace(*span, 500), "PGA", 475) for span in ((0.004, 0.45), (0.04, 1.7)))
    motions = np.array([0.06, 0.12, 0.22, 0.35])
    assert weak.breaks != strong.breaks
    assert weak.colours_of(motions).tolist() == strong.colours_of(motions).tolist()
    assert len(set(weak.colours_of(motions))) == len(motions)


@pytest.mark.parametrize("span", [(0.31, 0.39), (1e-6, 1e-4), (6, 9), (0.2, 0.2), (1e-4, 9)])
def test_any_span_of_motions_gets_colours_that_differ(span):
    classes = shaking_classes(np.geomspace(*span, 500), "PGA", 475)
    assert len(set(classes.colours)) == len(classes.breaks) + 1 > 1


def test_the_bands_of_one_measure_share_a_scale(tmp_path):
    sources = sr.PointSources.of(100, 0, 10, a=4.5, b=1, mmin=5, mmax=7.5)
    model = sr.HazardModel(sources, sr.HazardSettings(periods=(0, 1)))
    grid = sr.RasterGrid.covering(sr.Extent(99.5, 100.5, -0.5, 0.5), 0.1)
    motions = sr.HazardMap(model, grid, (475, 2475)).compute()
    for found in (motions, save_map(motions, tmp_path / "hazard.tif")):
        often, seldom, other_measure = (found.classes(band) for band in range(3))
        assert (often.breaks, often.colours) == (seldom.breaks, seldom.colours)
        assert often.breaks != other_measure.breaks
        assert "475" in often.title != seldom.title
    assert min(len(np.unique(often.index(band))) for band in motions.values[:2]) >= 5
