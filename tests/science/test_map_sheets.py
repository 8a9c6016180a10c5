"""Land against sea, the names of towns, the printed page, and what the main job's sheets call a source."""

import datetime
import io
import itertools
import re
import subprocess

import geopandas as gpd
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from matplotlib.text import Text
from shapely.geometry import LineString

from seismorisk import seismology as sr
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.figures.context import Backdrop
from seismorisk.seismology.figures.legends import Classes
from seismorisk.seismology.figures.maps import raster_map
from seismorisk.seismology.figures.paper import filling, paper_for, shape_of
from seismorisk.seismology.figures.plots import to_pdf, to_png
from seismorisk.seismology.geo.towns import NO_TOWNS, Towns
from seismorisk.seismology.studies.main_job.context import Context
from seismorisk.seismology.studies.main_job.pictures import print_sheets, sheets

DARK_RED = "#67001f"
CLASSES = Classes("Shaking", "g", (1.0,), ("#ffffe0", DARK_RED))
JAVA = sr.Extent(105, 115, -9, -5)
NOTES = "A note of about the length that a real sheet has. " * 14


def strong_everywhere(extent, **backdrop):
    grid = sr.RasterGrid.fitting(extent, 400)
    return raster_map(grid, np.full(grid.shape, 2.0), CLASSES, Backdrop(**backdrop))


def read_pdf(tool, pdf, *options):
    return subprocess.run([tool, *options], input=pdf, capture_output=True, check=True).stdout


def pages_of(pdf):
    text = read_pdf("pdftotext", pdf, "-raw", "-", "-").decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def boxes_of(figure, texts):
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    return [text.get_window_extent(renderer) for text in texts]


@pytest.mark.parametrize("printed", [False, True])
@pytest.mark.parametrize(
    ("extent", "land", "sea"),
    [
        (JAVA, (108, -7.2), (110, -5.5)),
        (sr.Extent(176, 183, -20, -15), (178, -17.8), (182, -15.5)),
        (sr.Extent(3e5, 9e5, 9.1e6, 9.45e6, "EPSG:32748"), (107.5, -7.1), (107.5, -5.4)),
    ],
    ids=["Java", "Fiji", "UTM"],
)
def test_land_keeps_the_legends_colour_and_the_sea_is_pale_and_in_the_legend_too(extent, land, sea, printed):
    figure = strong_everywhere(extent, towns=NO_TOWNS, printed=printed)
    png = read_pdf("pdftoppm", to_pdf([figure], ""), "-png", "-r", "150") if printed else to_png(figure)
    picture = imread(io.BytesIO(png))[::-1, :, :3]
    on_land, at_sea = (picture[y, x] for x, y in figure.axes[0].transData.transform([land, sea]).astype(int))
    assert on_land == pytest.approx(to_rgb(DARK_RED), abs=0.01)
    assert at_sea.mean() > on_land.mean() + 0.4
    under_the_map = picture[: int(figure.axes[0].bbox.y0) - 3]
    beside_it = picture[:, int(figure.axes[0].bbox.x1) + 3 :]
    assert sum((np.abs(part - at_sea).max(axis=2) < 0.012).sum() for part in (under_the_map, beside_it)) > 500


def test_every_shape_gets_a_page_that_its_map_spans_and_nothing_overlaps():
    for shape in np.geomspace(0.02, 50, 300):
        paper = paper_for(shape)
        assert sorted([paper.width, paper.height]) == [210, 297]
        assert max(paper.map.width / paper.width, paper.map.height / paper.height) >= 0.8
        assert paper.map.width * paper.map.height > 0.38 * 210 * 297
        boxes = [paper.title, paper.map, paper.legend, paper.locator, paper.notes]
        assert all(5 < b.left < b.right < paper.width - 5 and 5 < b.top < b.bottom < paper.height - 5 for b in boxes)
        for a, b in itertools.combinations(boxes, 2):
            assert min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top) < 1e-9
    assert [paper_for(shape).is_landscape for shape in (0.4, 0.7, 1.2, 3)] == [True, True, False, False]


@pytest.mark.parametrize(
    "extent", [JAVA, sr.Extent(165, 185, -48, -33), sr.Extent(-76, -66, -45, -17), sr.Extent(26, 45, 33, 44)]
)
def test_a_printed_map_is_undistorted_and_its_words_neither_touch_nor_leave_the_page(extent):
    figure = strong_everywhere(extent, printed=True, simulated=True, footnote=NOTES, subtitle="Long " * 40)
    plot = figure.axes[0]
    assert max(plot.get_position().size) >= 0.8
    assert plot.get_xlim() + plot.get_ylim() == filling(extent, paper_for(shape_of(extent)).map)
    (across, up), *_ = np.diff(plot.transData.transform([(0, 0), (1, 1)]), axis=0)
    assert across / up == pytest.approx(np.cos(np.radians((extent.south + extent.north) / 2)))
    boxes = boxes_of(figure, [text for text in plot.texts if text.get_text()])
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(a.padded(-1).overlaps(b.padded(-1)) for a, b in itertools.combinations(boxes, 2))


def test_crowded_towns_are_named_in_order_and_clear_of_each_other():
    lon, lat = np.random.default_rng(1).uniform((105, -9), (115, -5), (400, 2)).T
    lon[0], lat[0] = 110, -7
    names = np.array([f"Town {'$x^' * (at % 5)}{at}" for at in range(400)], dtype=object)
    figure = strong_everywhere(JAVA, towns=Towns(names, lon, lat, np.full(400, np.nan)))
    labels = [text for text in figure.axes[0].texts if text.get_text().startswith("Town ")]
    assert labels[0].get_text() == "Town 0"
    assert len(labels) > 15
    boxes = boxes_of(figure, labels)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(figure.axes[0].bbox.contains(*corner) for box in boxes for corner in (box.min, box.max))


def test_real_towns_are_named_with_their_credit_but_not_on_simulated_data():
    real, simulated = (
        " ".join(text.get_text() for text in strong_everywhere(JAVA, simulated=flag).findobj(Text))
        for flag in (False, True)
    )
    assert all(word in real and word not in simulated for word in ("Jakarta", "Surabaya", "GeoNames"))


def run(slip_rates):
    """Three faults end to end, of which two share a name."""
    lines = [LineString([(100.2, -0.4 * at), (100.2, -0.4 * (at + 1))]) for at in range(3)]
    fields = {"name": ["Twin", "Twin", "Lone"], "slip_rate": slip_rates, "dip": 40, "dip_dir": "E", "top_km": 5}
    faults, sample = gpd.GeoDataFrame(fields, geometry=lines, crs=4326), sr.load_sample()
    geology = {"faults": faults, "subduction": sample.subduction, "volcanoes": sample.volcanoes}
    area = {"extent": (98, 101, -2, 0), "pixel_size": 0.5, "return_periods": (100, 475, 2475)}
    settings = sr.HazardSettings(max_distance_km=50)
    return sr.risk_maps(sample.catalog, **geology, **area, settings=settings, progress=SILENT).analysis


@pytest.fixture(scope="module")
def found():
    return run([None, 5, None])


def test_only_the_fault_with_a_rate_is_a_source_even_beside_its_namesake(found):
    geology = Context.of(found).geology
    assert list(geology["fault_source"].row_numbers) == [2]
    assert list(geology["other_fault"].row_numbers) == [1, 3]
    assert "subduction_source" in geology
    legend = {text.get_text() for text in sheets(found)[0].drawing().axes[0].get_legend().get_texts()}
    assert {"Faults that are hazard sources", "Faults shown for reference"} <= legend


def test_faults_without_rates_and_volcanoes_are_never_credited_as_sources():
    hazard, *_, b_value = sheets(run([None] * 3))
    assert "Sources: earthquakes (simulated_catalog); trenches.\n" in hazard.notes
    assert "Shown for reference: faults; volcanoes;" in hazard.notes
    assert "Sources: earthquakes (simulated_catalog).\n" in b_value.notes


def test_the_pdf_has_a_page_of_real_text_for_each_map(found):
    days = {datetime.date.today().isoformat()}
    pdf = print_sheets(found, SILENT)
    days.add(datetime.date.today().isoformat())
    pages = pages_of(pdf)
    assert len(pages) == 6
    for page, chance, years in zip(pages, (39, 10, 2), (100, 475, 2475)):
        assert f"{chance} % chance of being exceeded in 50 years (return period {years} years). Vs30 760 m/s" in page
    for page, sheet in zip(pages, sheets(found)):
        assert all(words in page for words in (sheet.title, "SIMULATED DATA", "EPSG:4326", "100\u00b0E", "Sources:"))
        assert any(day in page for day in days)
    assert re.search(rb"Page size: +841\.\d+ x 595\.\d+ pts \(A4\)", read_pdf("pdfinfo", pdf, "-"))
    assert len(pdf) < 1_500_000


def test_printing_stops_when_it_is_cancelled(found):
    done = []
    progress = sr.Progress(done.append, is_cancelled=lambda: bool(done) and done[-1] > 0)
    with pytest.raises(sr.Cancelled):
        print_sheets(found, progress)
    assert max(done) < 0.5
