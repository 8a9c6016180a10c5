"""The dialogs as Processing builds them: their groups, what their layer boxes offer, and what a run says."""

import pytest
from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback, QgsProject, QgsVectorLayer

from real_qgis import Log, algorithm, geojson, run, summary
from seismorisk.plugin.provider import ALGORITHMS
from seismorisk.plugin.sections import Section, section_of

LAYERS = {
    "a fault": "LineString?crs=EPSG:4326&field=mag:double",
    "a volcano": "Point?crs=EPSG:4326&field=name:string",
    "districts": "Polygon?crs=EPSG:4326",
    "events": "Point?crs=EPSG:4326&field=time:string&field=magnitude:double",
    "table": "None?field=lat:double&field=lon:double&field=mag:double",
}
PLACES, LINES, POLYGONS = {"a volcano", "events", "table"}, {"a fault"}, {"districts"}
OFFERED = {
    **dict.fromkeys(["INPUT", "EXTERNAL", "SITES", "POINT_SOURCES", "VOLCANOES", "OWN_VOLCANOES", "CITIES"], PLACES),
    **dict.fromkeys(["FAULT", "FAULTS", "OWN_FAULTS", "FAULT_SOURCES", "TRENCH_SOURCES"], LINES),
    **dict.fromkeys(["ZONES", "WINDOW", "DISTRICTS", "TECTONIC_REGIONS"], POLYGONS),
    **dict.fromkeys(["SUBDUCTION", "OWN_SUBDUCTION"], LINES | POLYGONS),
    "GAPS": {"table"},
    "MASK": set(LAYERS) - {"table"},
}


@pytest.fixture
def dialog_of():
    """Opens a dialog in a project with some of the layers."""
    dialogs, project = [], QgsProject.instance()
    project.removeAllMapLayers()

    def opened(name, layers=LAYERS):
        project.addMapLayers([QgsVectorLayer(LAYERS[layer], layer, "memory") for layer in layers])
        dialogs.append(algorithm(name).createCustomParametersWidget(None))
        return dialogs[-1].mainWidget()

    yield opened
    project.removeAllMapLayers()


@pytest.mark.parametrize("name", ALGORITHMS)
def test_layer_boxes_offer_only_their_geometry(name, dialog_of):
    panel = dialog_of(name)
    for definition in panel.algorithm().parameterDefinitions():
        if definition.type() == "source":
            box = panel.layer_box(definition.name())
            offered = {layer.name() for layer in map(box.layer, range(box.count())) if layer is not None}
            is_backarc = section_of(definition) is Section.BACKARC and definition.name() == "SUBDUCTION"
            assert offered == (LINES if is_backarc else OFFERED[definition.name()]), definition.name()
            if definition.flags() & definition.Flag.FlagOptional:
                assert box.currentLayer() is None


@pytest.mark.parametrize(
    ("layers", "expected"),
    [(LAYERS, "events"), (["a fault", "a volcano", "table"], "table"), (["a fault", "a volcano"], None)],
)
@pytest.mark.parametrize("name", ["riskmaps", "decluster"])
def test_earthquakes_come_filled_only_with_earthquakes(name, layers, expected, dialog_of):
    chosen = dialog_of(name, layers).layer_box("INPUT").currentLayer()
    assert (chosen and chosen.name()) == expected


def test_the_sample_fills_the_main_job_and_leaves_with_its_catalogue(dialog_of):
    kinds = {"Simulated earthquakes": "events", "Schematic faults": "a fault"}
    events, faults = (QgsVectorLayer(LAYERS[kind], title, "memory") for title, kind in kinds.items())
    QgsProject.instance().addMapLayers([events, faults])
    panel = dialog_of("riskmaps", ["a volcano"])
    assert panel.layer_box("FAULTS").currentLayer() is faults
    assert panel.layer_box("VOLCANOES").currentLayer() is None

    real = QgsProject.instance().addMapLayer(QgsVectorLayer(LAYERS["events"], "events", "memory"))
    panel.layer_box("INPUT").setLayer(real)
    assert panel.createProcessingParameters()["FAULTS"] is None


def test_the_main_job_has_short_groups_whose_values_reach_the_run(dialog_of):
    panel = dialog_of("riskmaps")
    advanced = [each for each in panel.algorithm().parameterDefinitions() if section_of(each)]
    for definition in advanced:
        assert panel.groups[section_of(definition)].isAncestorOf(panel.wrappers[definition.name()].wrappedWidget())
    sections = list(map(section_of, advanced))
    assert sections == sorted(sections, key=list(Section).index)
    assert Section.METHOD not in sections
    assert max(map(sections.count, Section)) <= 10
    assert all(group.isCollapsed() for group in panel.groups.values())
    panel.setParameters({"TRUNCATION": 2.5})
    assert panel.createProcessingParameters()["TRUNCATION"] == 2.5


def test_a_short_list_has_no_groups(dialog_of):
    assert not dialog_of("creategrid").groups


def test_rasters_are_geotiffs_by_either_way_of_asking():
    provider = QgsApplication.processingRegistry().providerById("seismorisk")
    assert provider.supportedOutputRasterLayerExtensions() == ["tif", "tiff"]
    assert provider.supportedOutputRasterLayerFormatAndExtensions() == [("GTiff", "tif"), ("GTiff", "tiff")]


def refusal_in_full(name, **parameters):
    with pytest.raises(QgsProcessingException) as caught:
        run(name, **parameters)
    return str(caught.value)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"RETURN_PERIODS": "soon"}, '\u201cReturn periods\u201d (RETURN_PERIODS) is "soon"'),
        ({"VS30": 1}, "\u201cVs30 of the ground\u201d (VS30)"),
    ],
)
def test_errors_give_the_label_and_the_name(parameters, expected, inputs, tmp_path):
    assert expected in refusal_in_full("riskmaps", **{**inputs["riskmaps"], **parameters}, OUTPUT_FOLDER=tmp_path)


def test_warnings_give_the_label_but_a_summary_only_the_name(sample, tmp_path):
    outputs = {"OUTPUT": "memory:", "REPORT": tmp_path / "report.html", "SUMMARY": tmp_path / "summary.json"}
    log = QgsProcessingFeedback()
    run("gutenbergrichter", log, INPUT=sample, MMAX=9, BOOTSTRAP=0, **outputs)
    labelled = (
        "\u201cWeichert: largest possible magnitude\u201d (MMAX) is not used by this \u201cMethod\u201d (METHOD)."
    )
    assert labelled in log.textLog()
    assert labelled in outputs["REPORT"].read_text(encoding="utf-8")
    assert "MMAX is not used by this METHOD." in summary(outputs["SUMMARY"])["warnings"]


def test_a_run_names_its_stages_and_says_that_it_was_cancelled(sample, tmp_path):
    class CancelsAtTheReport(Log):
        def setProgressText(self, text):
            super().setProgressText(text)
            if text == "Drawing the report":
                self.cancel()

    log = CancelsAtTheReport()
    assert not run("auditcatalog", log, INPUT=sample, OUTPUT=tmp_path / "gaps.gpkg", REPORT=tmp_path / "report.html")
    assert log.stages == [
        "Reading the catalogue",
        "Auditing the catalogue",
        "Drawing the report",
        "Cancelled. Nothing was written.",
    ]
    assert not list(tmp_path.iterdir())


def test_lines_are_refused_as_earthquakes(tmp_path):
    lines = geojson(
        tmp_path / "faults.geojson", "LineString", [([[100, 0], [101, 1]], {"time": "2020-01-01", "mag": 5})]
    )
    refused = refusal_in_full("decluster", INPUT=lines, OUTPUT="memory:")
    assert "\u201cEarthquakes\u201d (INPUT)" in refused
    assert "lines or polygons, not points" in refused
