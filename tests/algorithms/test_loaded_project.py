"""What a run adds to the open project, and the print layouts, as real QGIS reads and draws them."""

import json
from itertools import combinations

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayoutExporter,
    QgsLayoutItem,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
)

from examples import CATALOG, GEOLOGY
from real_qgis import algorithm, geojson, new_context, rows, run
from seismorisk.seismology.geo.earth import geodesic_km

QUICK = {"MAX_DISTANCE": 100, "RETURN_PERIODS": "100, 475, 2475"}


def run_and_load(project, name, **parameters):
    """As a dialog does."""
    context = new_context()
    context.setProject(project)
    run(name, None, context, **parameters)
    from processing.gui.Postprocessing import handleAlgorithmResults

    assert handleAlgorithmResults(algorithm(name), context)


def wide(folder):
    return {"INPUT": CATALOG, **GEOLOGY, "EXTENT": "98,103,-2,0", "PIXEL_SIZE": 0.25}


def tall_and_projected(folder):
    return {"INPUT": CATALOG, "EXTENT": "100,101,-3,1 [EPSG:4326]", "CRS": "EPSG:32747", "PIXEL_SIZE": 25_000}


def across_180_far_south(folder):
    import pandas

    events = pandas.read_csv(CATALOG)
    lon, lat = (next(name for name in events if name.startswith(start)) for start in ("lon", "lat"))
    events[lon], events[lat] = (events[lon] + 80 + 180) % 360 - 180, events[lat] - 45
    events.to_csv(folder / "moved.csv", index=False)
    lines = [[-179.5, -46], [-179, -45]], [[-1, -46], [1, -46]]
    fault = geojson(folder / "fault.geojson", "LineString", [(line, {}) for line in lines])
    return {"INPUT": folder / "moved.csv", "FAULTS": fault, "EXTENT": "178,182,-47,-44.5", "PIXEL_SIZE": 0.25}


@pytest.fixture(scope="module", params=[wide, tall_and_projected, across_180_far_south])
def made(request, tmp_path_factory):
    """The user's project after a run, and the run's own."""
    folder = tmp_path_factory.mktemp("made")
    new_context()
    users, own = QgsProject(), QgsProject()
    run_and_load(users, "riskmaps", **request.param(folder), **QUICK, OUTPUT_FOLDER=folder / "maps")
    assert own.read(str(folder / "maps" / "riskmaps.qgz"))
    yield request.param, folder / "maps", users, own
    users.clear()
    own.clear()


def test_one_group_shows_the_first_hazard_map_under_its_context(made):
    for project in made[2:]:
        (group,) = project.layerTreeRoot().children()
        assert group.name().startswith("Risk maps")
        assert len(group.findLayers()) == len(project.mapLayers())
        *context, hazard = group.checkedLayers()
        assert all("context.gpkg" in layer.source() and layer.isValid() for layer in context)
        is_veiled = any(layer.source().endswith("=sea") for layer in context)
        assert is_veiled == (made[0] is not across_180_far_south)  # which has no land to tell the sea from
        maps = group.children()[-1]
        bands = [node.layer() for node in maps.children()[:3]]
        assert [layer.renderer().usesBands() for layer in bands] == [[1], [2], [3]]
        assert bands[0] is hazard
        assert all(f" {years} years" in layer.name() for layer, years in zip(bands, (100, 475, 2475)))
        assert [node.isExpanded() for node in maps.children()].count(True) == 1
        assert maps.isMutuallyExclusive()


def test_each_map_has_a_layout_whose_parts_fit_the_page(made):
    case, _, *projects = made
    for project in projects:
        layouts = project.layoutManager().printLayouts()
        assert len(layouts) == 3 + 3
        assert [layout.itemById("Map").layers()[-1].name() for layout in layouts] == [each.name() for each in layouts]
        layout = next(each for each in layouts if "2475" in each.name())
        QgsLayoutExporter(layout).renderPageToImage(0, dpi=20)  # a legend takes its size when it is drawn
        page = layout.pageCollection().page(0).rect()
        assert (page.width(), page.height()) == ((210, 297) if case is tall_and_projected else (297, 210))
        items = [item for item in layout.items() if isinstance(item, QgsLayoutItem)]
        boxes = {item.id(): item.mapRectToScene(item.rect()) for item in items}
        assert max(boxes["Map"].width() / page.width(), boxes["Map"].height() / page.height()) >= 0.8
        apart = ["Title", "Subtitle", "Map", "Classes", "Context", "Locator", "Notes"]
        assert [name for name in apart if not page.contains(boxes[name])] == []
        assert [(one, other) for one, other in combinations(apart, 2) if boxes[one].intersects(boxes[other])] == []
        assert all(boxes["Map"].contains(boxes[name]) for name in ("Scale bar", "North arrow", "SIMULATED DATA"))
        assert "2475 years" in layout.itemById("Subtitle").text()
        assert "EPSG:" in layout.itemById("Notes").text()
        model = layout.itemById("Classes").model()
        labels = [node.data(0) for node in model.layerLegendNodes(model.rootGroup().children()[0])]
        assert labels == [label for label, _ in layout.itemById("Map").layers()[-1].renderer().legendSymbologyItems()]


def test_the_map_has_the_proportions_of_the_ground_and_a_true_scale_bar(made):
    layout = made[3].layoutManager().printLayouts()[0]
    frame, bar = layout.itemById("Map"), layout.itemById("Scale bar")
    to_degrees = QgsCoordinateTransform(frame.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), made[3])
    view, middle = frame.extent(), frame.extent().center()

    def km_to(east, north):
        return geodesic_km(*to_degrees.transform(middle), *to_degrees.transform(middle.x() + east, middle.y() + north))

    across, up = km_to(view.width() / frame.rect().width(), 0), km_to(0, view.height() / frame.rect().height())
    assert across == pytest.approx(up, rel=0.01)
    labelled_km = bar.unitsPerSegment() / bar.mapUnitsPerScaleBarUnit()
    assert km_to(bar.unitsPerSegment(), 0) == pytest.approx(labelled_km, rel=0.005)


def test_the_data_are_drawn_from_edge_to_edge(made):
    layout = made[3].layoutManager().printLayouts()[0]
    frame = layout.itemById("Map")
    hazard = frame.layers()[-1]
    frame.setLayers([hazard])
    image = QgsLayoutExporter(layout).renderPageToImage(0, dpi=25.4)
    middle, size = frame.mapRectToScene(frame.rect()).center(), frame.rect()
    drawn = {image.pixelColor(round(middle.x() + x * size.width()), round(middle.y())).name() for x in (-0.2, 0.2)}
    assert drawn <= {colour.name() for _, colour in hazard.renderer().legendSymbologyItems()}


def test_the_context_says_which_faults_are_sources_and_lies_on_the_maps_side_of_180(made):
    case, folder, _, own = made
    if case is tall_and_projected:
        return
    (layer,) = (each for each in own.mapLayers().values() if each.source().endswith("=fault"))
    is_source = [row["hazard_source"] for row in rows(f"{folder}/context.gpkg|layername=fault")]
    if case is wide:
        given = json.loads(GEOLOGY["FAULTS"].read_text(encoding="utf-8"))["features"]
        assert len(is_source) == len(given)
        assert np.any(is_source)
    else:
        assert (is_source, layer.name()) == ([False, False], "Faults shown for reference")
        assert [each.geometry().boundingBox().xMinimum() for each in layer.getFeatures()] == [180.5, 359]


def test_a_second_run_replaces_the_group_of_its_own_folder_only(tmp_path):
    new_context()
    project, given = QgsProject(), {"INPUT": CATALOG, "EXTENT": "100,101,-1,0", "PIXEL_SIZE": 0.5, "MAX_DISTANCE": 50}
    for folder in ("a", "b"):
        run_and_load(project, "riskmaps", **given, OUTPUT_FOLDER=tmp_path / folder)
    project.addMapLayer(mine := QgsRasterLayer(str(tmp_path / "a" / "hazard.tif"), "Mine"))
    run_and_load(project, "riskmaps", **given, RETURN_PERIODS="975", OUTPUT_FOLDER=tmp_path / "a")
    groups = project.layerTreeRoot().findGroups()
    assert [(group.name()[-1], group.isVisible()) for group in groups] == [("a", True), ("b", False)]
    assert len(project.mapLayers()) == sum(len(group.findLayers()) for group in groups) + 1
    assert mine.name() == "Mine"
    names = [layout.name() for layout in project.layoutManager().printLayouts()]
    assert (len(set(names)), sum("975" in name for name in names)) == (5 + 4, 1)
    project.clear()


def test_a_hazard_map_loads_with_a_layer_for_each_return_period(inputs, tmp_path):
    new_context()
    project = QgsProject()
    output = QgsProcessingOutputLayerDefinition(str(tmp_path / "map.tif"), project)
    for periods in ("100, 475, 2475", "475, 975"):
        run_and_load(project, "hazardraster", **{**inputs["hazardraster"], "RETURN_PERIODS": periods}, OUTPUT=output)
    nodes = project.layerTreeRoot().children()
    assert [(node.name().split(": ")[-1], node.isVisible(), node.layer().renderer().usesBands()) for node in nodes] == [
        ("PGA 475 years", True, [1]),
        ("PGA 975 years", False, [2]),
    ]
    project.clear()
