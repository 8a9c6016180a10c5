"""Legends, the bundled land, and what maps and plots put where."""

import io
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.image import imread
from matplotlib.path import Path
from matplotlib.text import Text
from shapely.geometry import LineString, Point, box

from cases import ROOT
from seismorisk import seismology as sr
from seismorisk.seismology.figures import plots
from seismorisk.seismology.figures.context import SEA
from seismorisk.seismology.figures.land import coastlines, land_rings
from seismorisk.seismology.figures.legends import NO_VALUE, Classes, even_breaks, log_breaks, round_number
from seismorisk.seismology.figures.maps import point_map, raster_map, shape_map, zone_map
from seismorisk.seismology.geo.earth import geodesic_km, ring_area_km2

RED, GREEN, BLUE = "#ff0000", "#00ff00", "#0000ff"
CLASSES = Classes("Costs $5 or $x^", "g", (1.0, 2.0), (RED, GREEN, BLUE))


def colours_at(figure, *places):
    """As a notebook shows them."""
    picture = imread(io.BytesIO(figure._repr_png_()))
    pixels = figure.axes[0].transData.transform(places).astype(int)
    return [to_hex(picture[-1 - y, x]) for x, y in pixels]


def words_on(figure):
    return {text.get_text() for text in figure.findobj(Text)}


def test_a_class_holds_its_lower_break():
    assert CLASSES.colours_of(np.array([0.99, 1, 2, np.nan])).tolist() == [RED, GREEN, BLUE, NO_VALUE]
    assert CLASSES.labels() == ["under 1 g", "1 to 2 g", "2 g and over"]


def test_breaks_and_numbers_are_round():
    assert even_breaks(np.linspace(0, 1, 101)) == (0.2, 0.4, 0.6, 0.8)
    assert log_breaks(np.geomspace(1, 120, 500)) == (2, 5, 10, 20, 50, 100)
    numbers = [round_number(value) for value in (-0.0, 0.00020004, 1.254, 100, 12000, 3e-9, np.nan)]
    assert numbers == ["0", "0.0002", "1.25", "100", "12\u202f000", "3e-09", "\u2013"]


@pytest.mark.parametrize(
    ("lon", "lat", "is_land"),
    [(107.6, -6.9, True), (110, -5, False), (178, -17.8, True), (187.6, -13.6, True), (-182, -17.8, True)],
    ids=["Bandung", "Java Sea", "Viti Levu", "Savaii from the west", "Viti Levu from the east"],
)
def test_land_is_where_the_atlas_has_it(lon, lat, is_land):
    rings = land_rings(sr.Extent(lon - 2, lon + 2, lat - 2, lat + 2))
    assert all((ring[0] == ring[-1]).all() for ring in rings)
    assert any(Path(ring).contains_point((lon, lat)) for ring in rings) == is_land


def test_bali_has_its_area_and_land_on_the_left():
    (bali,) = (ring for ring in land_rings(sr.Extent(115, 115.3, -8.5, -8.3)) if np.ptp(ring[:, 0]) < 2)
    assert ring_area_km2(*bali.T) == pytest.approx(5400, rel=0.05)
    assert np.sum(bali[:-1, 0] * bali[1:, 1] - bali[1:, 0] * bali[:-1, 1]) > 0


def test_no_coast_runs_along_the_antimeridian():
    lines = coastlines(sr.Extent(175, 185, 64, 70))  # Chukotka
    assert lines
    assert not any(LineString(line).intersects(box(179.8, 66.5, 180.2, 67.5)) for line in lines)


def test_a_raster_has_north_at_the_top_and_blank_gaps():
    grid = sr.RasterGrid.covering(sr.Extent(179, 181, -43, -41), 1)
    figure = raster_map(grid, np.array([[0, 1], [2, np.nan]]), CLASSES)
    places = (179.5, -41.5), (180.5, -41.5), (179.5, -42.5), (180.5, -42.5)
    assert colours_at(figure, *places) == [RED, GREEN, BLUE, SEA]


def test_zones_keep_their_values_past_one_without_a_shape():
    zones = sr.Shapes.of([box(80, -30, 81, -29), None, box(81, -30, 82, -29), box(82, -30, 83, -29)])
    figure = zone_map(zones, np.array([2, 1, 0, np.nan]), CLASSES, "too few")
    assert colours_at(figure, (80.5, -29.5), (81.5, -29.5)) == [BLUE, RED]
    assert {"1", "2", "g", "too few"} <= words_on(figure)
    assert words_on(zone_map(zones, np.full(4, np.nan), CLASSES, "too few")) & {"1", "2", "g", "too few"} == {"too few"}


def test_points_stay_together_across_the_antimeridian_with_the_largest_on_top():
    lon, lat, mag = np.array([[179.0, -179, -179], [-40, -41, -41], [6, 7, 6]])
    figure = point_map(lon, lat, mag, np.array([0.0, 1, 2]), CLASSES)
    assert np.ptp(figure.axes[0].get_xlim()) < 3
    assert colours_at(figure, (179, -40), (181, -41)) == [RED, GREEN]


def test_the_scale_bar_is_true():
    plot = point_map(np.array([10.0, 20]), np.array([58.0, 62]), legend="Events").axes[0]
    (bar,) = plot.findobj(lambda artist: artist.get_gid() == "scale_bar")
    corners = bar.get_transform().transform(np.concatenate([path.vertices for path in bar.get_paths()]))
    west, *_, east = sorted(plot.transData.inverted().transform(corners)[:, 0])
    (km,) = (float(text.get_text()[:-3]) for text in plot.texts if text.get_text().endswith(" km"))
    assert geodesic_km(west, 60, east, 60) == pytest.approx(km, rel=0.01)


@pytest.mark.parametrize("shape", [Point(100, -1), LineString([(100, -1), (102, -1)]), box(100, -1, 101, 0)])
def test_plain_shapes_are_in_view_beside_the_coast(shape):
    plot = shape_map(sr.Shapes.of([shape]), "Padang").axes[0]
    (west, east), (south, north) = plot.get_xlim(), plot.get_ylim()
    assert box(west, south, east, north).contains(shape.buffer(0.05))
    (coast,) = plot.findobj(lambda artist: artist.get_gid() == "coast")
    assert len(coast.get_path().vertices)


def test_a_map_of_nothing_is_refused():
    with pytest.raises(sr.InputError, match="nothing to draw"):
        shape_map(sr.Shapes.of([None]))


def test_stairs_fill_each_bin_to_its_value():
    figure, (plot, other) = plots.panels(2)
    plots.stairs(plot, np.array([1, 3]), np.array([0, 1, 2]), fill=True, color=RED)
    plots.label(other, "x", "y", "$", log="xy")
    assert colours_at(figure, (0.6, 0.7), (0.6, 1.7), (1.6, 2.7)) == [RED, "#ffffff", RED]
    assert (other.get_xscale(), other.get_yscale()) == ("log", "log")


def test_importing_figures_leaves_matplotlib_alone():
    script = "import sys, seismology.figures.maps, seismology.figures.qml; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
