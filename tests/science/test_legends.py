"""Classes that can be compared between maps, and that are no finer than the values' errors."""

import numpy as np
import pytest

import seismology as sr
from seismology.figures.fitted_classes import fitted_classes
from seismology.figures.legends import round_column
from seismology.geo.cells import hexagons, quadtree
from seismology.hazard.legends import shaking_classes
from seismology.io.rasters import save_map
from seismology.tables.cell_size import cell_size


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


def test_stronger_shaking_is_darker_and_weak_shaking_is_not_blue():
    for span in (0.0005, 0.3), (0.03, 9):
        colours = shaking_classes(np.geomspace(*span, 5000), "PGA", 475).colours
        rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
        luminance = rgb**2.2 @ (0.2126, 0.7152, 0.0722)
        assert (np.diff(luminance) < 0).all()
        pale = rgb[luminance > 0.3]
        assert (pale[:, 2] <= pale[:, :2].min(axis=1)).all()


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([0.3, 0.324, 1.2], ["0.30", "0.32", "1.20"]),
        ([0.5, 0.4, 0.003, np.nan], ["0.500", "0.400", "0.003", "\u2013"]),
        ([31.2, 40, 0], ["31", "40", "0"]),
    ],
)
def test_a_column_has_the_same_decimals(values, texts):
    assert round_column(np.array(values)) == texts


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


@pytest.mark.parametrize("seed", range(20))
def test_no_class_is_narrower_than_two_errors(seed):
    rng = np.random.default_rng(seed)
    error = 10 ** rng.uniform(-2.5, -0.7)
    values = rng.normal(1, error * rng.uniform(1.5, 6), 300)
    classes = fitted_classes("b", "", values, np.full(300, error))
    assert (np.diff(classes.breaks) >= 2 * error * (1 - 1e-9)).all()
    assert len(set(classes.colours)) == len(classes.labels()) > 1


def test_values_within_their_error_make_one_class_that_says_so():
    classes = fitted_classes("b", "", np.linspace(0.97, 1.03, 50), np.full(50, 0.06))
    assert classes.labels() == ["1 \u00b1 0.06"]
    assert classes.title == "b: all alike within the error"
    assert len(set(classes.colours_of(np.array([0.97, 1.03])))) == 1


@pytest.mark.parametrize(
    ("cells", "size"),
    [
        (sr.rectangles((100, 102, 0, 2), 0.5, 0.5), "0.5\u00b0"),
        (sr.rectangles((100, 102, 0, 2), 1, 0.5), "1\u00b0 \u00d7 0.5\u00b0"),
        (sr.rectangles(sr.Extent(4e5, 6e5, 0, 2e5, "EPSG:32647"), 5e4, 5e4), "50 km"),
        (hexagons(sr.Extent(100, 102, 0, 2), 0.5, 0.5), "about 2700 km\u00b2"),
        (quadtree(sr.Extent(100, 102, 0, 2), np.full(9, 100.1), np.full(9, 0.1), 5, 0.25)[0], "0.25\u00b0 to 1\u00b0"),
        (sr.rectangles((100, 102, 0, 2), 2, 2), ""),
    ],
)
def test_the_size_of_cells_is_read_from_their_outlines(cells, size):
    assert cell_size(cells.shapes()) == size


def test_the_legend_gives_the_status_of_each_hatched_cell():
    catalog, cells = sr.load_sample().catalog, sr.rectangles((94, 112, -6, 6), 2, 2)
    result = sr.gutenberg_richter(catalog, cells)
    style, lacking = result.style(result.map_field), set(result.fit.status) - {"ok"}
    assert lacking == {"no events", "too few events"}
    assert (style.gaps.reasons, style.missing) == ({"too few events": "too few events"}, "no events")
    assert style.classes.title.endswith("in cells of 2\u00b0")
