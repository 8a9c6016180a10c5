"""What all the algorithms promise."""

import hashlib
import time
from pathlib import Path

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QCoreApplication

from examples import destinations
from real_qgis import Log, algorithm, new_context, plain, run, summary, vector
from seismorisk.plugin.provider import ALGORITHMS

pytestmark = pytest.mark.parametrize("name", ALGORITHMS)


def in_background(name, parameters):
    tool, context, log, outcome = algorithm(name), new_context(), Log(), []
    task = QgsProcessingAlgRunnerTask(tool, plain(parameters), context, log)
    task.executed.connect(lambda ok, results: outcome.append((ok, results)))
    QgsApplication.taskManager().addTask(task)
    while not outcome:
        QCoreApplication.processEvents()
        time.sleep(0.01)
    assert outcome[0][0], log.warnings
    return outcome[0][1]


def fingerprints(parameters):
    files = [value for value in parameters.values() if isinstance(value, Path)]
    return [hashlib.sha256(file.read_bytes()).digest() for file in files if file.suffix != ".gpkg"]


def test_runs_twice_in_the_background(name, inputs, tmp_path):
    before, outputs = fingerprints(inputs[name]), destinations(name, tmp_path / "with space é")
    first, second = (in_background(name, {**inputs[name], **outputs}) for _ in range(2))
    assert first == second
    assert set(algorithm(name).figures) <= set(first)
    assert fingerprints(inputs[name]) == before
    assert not list(tmp_path.rglob(".seismorisk-*"))
    for key, path in outputs.items():
        assert path.exists() == (key in first) == (key != "INCREASE")
    for path in tmp_path.rglob("*.tif"):
        layer = QgsRasterLayer(str(path))
        assert layer.renderer().type() == "singlebandpseudocolor"
        assert len(layer.renderer().legendSymbologyItems()) >= 2
    for path in tmp_path.rglob("*.gpkg"):
        layer = vector(path)
        assert path.stem == "context" or any(field.alias() for field in layer.fields())
        assert layer.listStylesInDatabase()[0] > 0
    for path in tmp_path.rglob("summary.json"):
        assert {"format_version", "plugin_version", "inputs"} <= set(summary(path))
    for path in tmp_path.rglob("*.html"):
        page = path.read_text(encoding="utf-8")
        assert "data:image/png" in page
        assert "<script" not in page
        assert 'src="http' not in page


def test_cancelling_leaves_earlier_files_as_they_were(name, inputs, tmp_path):
    outputs = destinations(name, tmp_path)
    files = [path for path in outputs.values() if path.suffix]
    for path in files:
        path.write_bytes(b"earlier")
    log = Log()
    log.progressChanged.connect(log.cancel)
    if name in ("adaptivegrid", "creategrid", "downloadcatalog"):  # they may finish before any progress
        log.cancel()
    assert not run(name, log, **inputs[name], **outputs)
    assert sorted(tmp_path.iterdir()) == sorted(files)
    assert all(path.read_bytes() == b"earlier" for path in files)


def test_temporary_results_load_styled(name, inputs):
    if name in ("exportopenquake", "riskmaps"):
        pytest.skip("It has no output that is a layer.")
    tool, context = algorithm(name), new_context()
    key = "FAULTS" if name == "downloadgeology" else "OUTPUT"
    output = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", QgsProject.instance())
    others = dict.fromkeys(["FAULTS", "SUBDUCTION", "VOLCANOES"] * (name == "loadsample"), "memory:")
    run(name, None, context, **inputs[name], **others, **{key: output})
    loads = context.layersToLoadOnCompletion()
    assert len(loads) == 1, tool.name()
    for source, details in loads.items():
        layer = QgsProcessingUtils.mapLayerFromString(source, context)
        details.postProcessor().postProcessLayer(layer, context, None)
        if layer.isSpatial():
            outline = name in ("creategrid", "adaptivegrid", "downloadgeology")
            assert layer.renderer().type() in ("singleSymbol",) * outline + ("RuleRenderer", "singlebandpseudocolor")
        else:
            assert any(field.alias() for field in layer.fields())


def test_has_help_and_a_short_first_screen(name):
    tool = algorithm(name)
    advanced = type(tool.parameterDefinitions()[0]).Flag.FlagAdvanced
    first_screen = [p for p in tool.parameterDefinitions() if not p.isDestination() and not p.flags() & advanced]
    assert len(first_screen) <= (10 if name == "riskmaps" else 9)
    assert len(tool.shortHelpString()) > 200
    assert Path(tool.svgIconPath()).is_file()
