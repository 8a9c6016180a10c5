"""The bundled models, a stock Windows-like Python, the print layouts and the Indonesian translation."""

import json
import os
import re
import subprocess

import numpy as np
import pytest
from qgis.core import QgsApplication, QgsLayoutItemLabel, QgsProject

import fdsn_server
from cases import ROOT
from examples import GEOLOGY, SUFFIXES
from real_qgis import bands, run, vector
from seismorisk.plugin.models import bundled_models
from seismorisk.scripts.make_reference import reference

INDONESIAN = ROOT / "resources" / "translations" / "id.json"


def qgis_process(name, parameters, **environment):
    command = [
        ROOT / "scripts" / "qgis_process.sh",
        "run",
        name,
        "--",
        *(f"{key}={value}" for key, value in parameters.items()),
    ]
    done = subprocess.run(command, env={**os.environ, **environment}, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("index", range(6))
def test_each_model_runs_through_qgis_process(index, sample, tmp_path):
    model = bundled_models()[index]
    assert model.validate() == (True, [])
    known = {
        "INPUT": sample,
        **GEOLOGY,
        "EXTENT": "96,104,-5,3",
        "URL": fdsn_server.shared().url,
        "START": "2005-01-01",
        "PIXEL_SIZE": 0.4,
    }
    given = {
        name: value
        for name, value in known.items()
        if model.parameterDefinition(name) and "Study 5" not in model.name()
    }
    outputs = {
        output.name(): tmp_path / f"{at}{SUFFIXES.get(output.type(), '.html')}"
        for at, output in enumerate(model.destinationParameterDefinitions())
    }
    qgis_process(f"seismorisk:{model.name()}", {**given, **outputs})
    assert len(outputs) >= 2
    for path in outputs.values():
        assert vector(path).featureCount() > 0 if path.suffix == ".gpkg" else path.exists()


def test_the_main_job_gives_the_same_maps_without_numba_and_rasterio(inputs, tmp_path):
    for name in ("numba", "rasterio"):
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    run("riskmaps", **inputs["riskmaps"], OUTPUT_FOLDER=tmp_path / "full")
    printed = qgis_process(
        "seismorisk:riskmaps", {**inputs["riskmaps"], "OUTPUT_FOLDER": tmp_path / "stock"}, PYTHONPATH=str(tmp_path)
    )
    assert printed.count("With numba") == 1
    for name in ("hazard.tif", "intensity.tif"):
        full, stock = (bands(tmp_path / folder / name) for folder in ("full", "stock"))
        assert list(full) == list(stock)
        assert np.array(list(stock.values())) == pytest.approx(np.array(list(full.values())), rel=1e-3)


def test_layouts_name_their_sources_as_text(inputs, tmp_path):
    events = vector(inputs["riskmaps"]["INPUT"])
    events.setName("[% 6 * 7 %]")
    run("riskmaps", **{**inputs["riskmaps"], "INPUT": events}, OUTPUT_FOLDER=tmp_path)
    project = QgsProject()
    assert project.read(str(tmp_path / "riskmaps.qgz"))
    assert len(project.layoutManager().printLayouts()) == 5
    for layout in project.layoutManager().printLayouts():
        text = " ".join(item.currentText() for item in layout.items() if isinstance(item, QgsLayoutItemLabel))
        assert all(words in text for words in ("SIMULATED", "Sources: earthquakes ([ % 6 * 7 %])", "years of obs"))


def test_the_reference_page_is_current():
    tools = QgsApplication.processingRegistry().providerById("seismorisk").algorithms()
    assert (ROOT / "docs" / "algorithms.md").read_text(encoding="utf-8") == reference(tools), "Run make generated."


def test_the_translation_keeps_every_field():
    for english, indonesian in json.loads(INDONESIAN.read_text(encoding="utf-8")).items():
        assert set(re.findall(r"\{[^}]*\}", english)) == set(re.findall(r"\{[^}]*\}", indonesian)), english


def test_the_locale_makes_the_report_indonesian(inputs, tmp_path):
    qgis_process("seismorisk:riskmaps", {**inputs["riskmaps"], "OUTPUT_FOLDER": tmp_path}, LC_ALL="id_ID.UTF-8")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    words = re.sub(r"<style>.*?</style>|<[^>]*>", " ", re.sub(r">events(.gpkg)?<", "><", page), flags=re.DOTALL)
    assert '<html lang="id">' in page
    assert "mesin" in words
    assert re.findall(r".{0,30}\b(?:the|and|of|events|from)\b.{0,30}", words) == []
    layer = vector(tmp_path / "recurrence.gpkg")  # its renderer lives only as long as it does
    assert "tahun" in layer.renderer().rootRule().children()[0].label()
