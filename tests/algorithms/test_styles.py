"""The library's style files, as QGIS reads and draws them."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from seismorisk.plugin.styles.renderers import apply_qml
from seismorisk.seismology.figures.legends import (
    Categories,
    Classes,
    Gaps,
    Graduated,
    Plain,
    marker_mm,
    with_fields_renamed,
)
from seismorisk.seismology.figures.qml import raster_qml, vector_qml

RED, GREEN, BLUE, WHITE = "#ff0000", "#00ff00", "#0000ff", "#ffffff"
CLASSES = Classes("Title", "<g>", tuple(np.array([1.0, 2.0])), (RED, GREEN, BLUE))
SHAPES = {
    "Point": "POINT({x}.5 0.5)",
    "LineString": "LINESTRING({x}.5 0, {x}.5 1)",
    "Polygon": "POLYGON(({x} 0, {x}.99 0, {x}.99 1, {x} 1, {x} 0))",
}
PIXELS_PER_MM = 10


def styled(kind, fields, rows, legend, aliases=()):
    """A layer with one feature in each unit square along the x axis."""
    layer = QgsVectorLayer(f"{kind}?" + "&".join(f"field={field}" for field in fields), "", "memory")
    for x, row in enumerate(rows):
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(SHAPES[kind].format(x=x)))
        feature.setAttributes(list(row))
        assert layer.dataProvider().addFeature(feature)
    apply_qml(layer, vector_qml(legend, kind, dict(aliases)))
    return layer


def middle_row(layer, squares):
    """The colours along the middle of the squares, at 100 pixels to each."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setOutputSize(QSize(100 * squares, 100))
    settings.setOutputDpi(25.4 * PIXELS_PER_MM)
    settings.setExtent(QgsRectangle(0, 0, squares, 1))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return [image.pixelColor(x, 50).name() for x in range(image.width())]


@pytest.mark.parametrize("kind", SHAPES)
def test_features_take_the_colour_of_their_class(kind):
    rows = [(0.5, 1), (1.0, 1), (2.0, 1), (None, 1), (1.0, 2)]
    layer = styled(kind, ["v:double", "part:integer"], rows, Graduated("v", CLASSES).only(part=np.int64(1)))
    assert middle_row(layer, 5)[50::100] == [RED, GREEN, BLUE, WHITE, WHITE]
    assert [rule.label() for rule in layer.renderer().rootRule().children()] == CLASSES.labels()


def test_an_empty_zone_counts_as_missing():
    legend = Graduated("v", CLASSES, "none", count_field="n")
    layer = styled("Point", ["v:double", "n:integer"], [(0.5, 3), (0.5, 0), (None, 3)], legend)
    assert middle_row(layer, 3)[50::100] == [RED, "#9a9a9a", "#9a9a9a"]


@pytest.mark.parametrize("is_everywhere", [False, True])
def test_only_a_zone_with_a_reason_is_hatched(is_everywhere):
    legend = Graduated("v", CLASSES, "empty", gaps=Gaps("status", {"few": "too few"}, is_everywhere))
    layer = styled("Polygon", ["v:double", "status:string"], [(None, "few"), (None, "no events")], legend)
    hatched, clear = np.reshape(middle_row(layer, 2), (2, 100))[:, 10:90]
    assert set(clear) == {WHITE} < set(hatched)
    labels = [rule.label() for rule in layer.renderer().rootRule().children()]
    assert labels == [*([] if is_everywhere else CLASSES.labels()), "too few", "empty"]


@pytest.mark.parametrize(("kind", "inside"), [("Point", RED), ("LineString", RED), ("Polygon", WHITE)])
def test_a_plain_style_only_outlines_polygons(kind, inside):
    layer = styled(kind, ["v:double"], [(1.0,)], Plain(RED, width_mm=1))
    colours = middle_row(layer, 1)
    assert layer.renderer().type() == "singleSymbol"
    assert colours[50] == inside
    assert RED in colours


def test_markers_have_the_size_that_the_pictures_give_them():
    mags = [5.0, 7.0, 9.5]
    legend = Graduated("m", CLASSES, mag_field="m", time_field="t")
    layer = styled("Point", ["m:double", "t:datetime"], [(mag, None) for mag in mags], legend)
    drawn = np.reshape(middle_row(layer, 3), (3, 100)) != WHITE
    assert drawn.sum(axis=1) / PIXELS_PER_MM == pytest.approx(marker_mm(np.array(mags)), abs=0.3)
    assert layer.temporalProperties().isActive()
    assert layer.temporalProperties().startField() == "t"


def test_a_users_text_stays_text():
    name, odd = 'a"b<c>', "it's \\ \"<&>\n' OR TRUE OR '"
    legend = Categories(name, {odd: (odd, RED), "x": ("bell \a", GREEN)})
    layer = styled("Polygon", [f"{name}:string"], [(odd,), ("x",), ("y",)], legend, {name: odd})
    assert middle_row(layer, 3)[50::100] == [RED, GREEN, WHITE]
    assert layer.attributeAlias(0) == layer.renderer().rootRule().children()[0].label() == odd


def test_a_layer_without_a_legend_gets_aliases_and_keeps_its_look():
    layer = styled("Point", ["v:double"], [(1.0,)], Plain(RED))
    apply_qml(layer, vector_qml(None, "point", {"v": "Value"}))
    assert (layer.attributeAlias(0), middle_row(layer, 1)[50]) == ("Value", RED)


def test_every_field_of_a_style_can_be_renamed():
    style = Graduated("a", CLASSES, "none", "b", "c", "d", {"e": 1})
    renamed = with_fields_renamed(style, {name: name.upper() for name in "abcde"})
    assert renamed == Graduated("A", CLASSES, "none", "B", "C", "D", {"E": 1})


def test_a_raster_opens_with_the_style_beside_it(tmp_path):
    file = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "map.tif"), 4, 1, 2, gdal.GDT_Float32)
    file.SetGeoTransform((0, 1, 0, 1, 0, -1))
    file.GetRasterBand(2).WriteArray(np.array([[-5, 1, 2, 1e9]]))
    del file
    (tmp_path / "map.qml").write_text(raster_qml(CLASSES, band=2), encoding="utf-8")
    layer = QgsRasterLayer(str(tmp_path / "map.tif"))
    assert middle_row(layer, 4)[50::100] == [RED, GREEN, BLUE, BLUE]
    assert [label for label, _ in layer.legendSymbologyItems()] == CLASSES.labels()
    assert not layer.renderer().shader().rasterShaderFunction().legendSettings().useContinuousLegend()
