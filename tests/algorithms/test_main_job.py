"""The main job, in QGIS and through qgis_process."""

import os
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from qgis.core import QgsProcessingModelAlgorithm, QgsProject, QgsRasterLayer

from cases import ROOT
from examples import CATALOG, GEOLOGY
from real_qgis import bands, rows, run, vector
from seismorisk.scripts.model_building import Model

FILES = ["recurrence.gpkg", "intensity.tif", "hazard.tif", "report.html", "riskmaps.qgz", "hazard.png", "intensity.png"]


def test_make_maps_gives_a_folder_that_can_be_moved(tmp_path):
    made, moved = tmp_path / "it's $HOME é", tmp_path / "moved"
    command = ["make", "maps", f"OUT={made}", "EXTENT=99,101,-2,0", "OPTIONS=PIXEL_SIZE=0.1 MAX_DISTANCE=150"]
    environment = {**os.environ, "MAKEFLAGS": ""}
    done = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True, env=environment)
    assert all(line.startswith("Warning: ") for line in done.stderr.splitlines()), done.stderr
    assert "..." not in done.stdout
    shutil.move(made, moved)
    assert all((moved / name).is_file() for name in FILES)
    assert "simulated data" in (moved / "report.html").read_text(encoding="utf-8")
    with zipfile.ZipFile(moved / "riskmaps.qgz") as archive:
        assert str(tmp_path).encode() not in archive.read("riskmaps.qgs")
    project = QgsProject()
    assert project.read(str(moved / "riskmaps.qgz"))
    layers = {os.path.basename(layer.source()): layer for layer in project.mapLayers().values()}
    assert all(layer.isValid() for layer in layers.values())
    assert layers["hazard.tif"].renderer().type() == "singlebandpseudocolor"
    assert layers["return_period.tif"].renderer().type() == "singlebandpseudocolor"
    assert layers["recurrence.gpkg"].renderer().type() == "RuleRenderer"
    for name in ("hazard_q16.tif", "hazard_q84.tif", "ruling_source.tif"):
        assert not project.layerTreeRoot().findLayer(layers[name]).itemVisibilityChecked()
    assert "Slab" in dict(layers["ruling_source.tif"].renderer().legendSymbologyItems())
    short, long = bands(moved / "hazard.tif").values()
    assert (short > 0.02).all()
    assert (long > short).all()


@pytest.mark.parametrize("kept", [[], ["VOLCANOES"], ["FAULTS", "SUBDUCTION"]])
def test_any_geology_may_be_left_out(kept, inputs, tmp_path):
    parameters = {key: value for key, value in inputs["riskmaps"].items() if key in kept or key not in GEOLOGY}
    run("riskmaps", **parameters, OUTPUT_FOLDER=tmp_path)
    assert np.isfinite(bands(tmp_path / "intensity.tif")["rate"]).all()
    assert any(row["status"] == "ok" for row in rows(tmp_path / "recurrence.gpkg"))


def test_a_saved_model_runs_through_qgis_process(tmp_path):
    model = Model("Test")
    events = model.step("importcatalog", INPUT=model.input("importcatalog", "INPUT"))
    grid = model.step("creategrid", EXTENT="94,106,-7,5", CELL_WIDTH=6)
    fit = model.step("gutenbergrichter", INPUT=events["OUTPUT"], ZONES=grid["OUTPUT"], MC_METHOD=1, MC=4.3)
    rates = model.step("neymanscott", INPUT=events["OUTPUT"], MIN_MAG=fit["MC"])
    model.output(fit["OUTPUT"], "Recurrence")
    model.output(rates["OUTPUT"], "Rates")
    model.save(tmp_path / "test.model3")
    saved = QgsProcessingModelAlgorithm()
    assert saved.fromFile(str(tmp_path / "test.model3"))
    files = {"Recurrence": tmp_path / "a.gpkg", "Rates": tmp_path / "a.tif"}
    outputs = [f"{p.name()}={files[p.description()]}" for p in saved.destinationParameterDefinitions()]
    command = [
        ROOT / "scripts" / "qgis_process.sh",
        "run",
        tmp_path / "test.model3",
        "--",
        f"INPUT={CATALOG}",
        *outputs,
    ]
    subprocess.run(command, check=True, capture_output=True)
    assert np.nanmedian([row["b"] or np.nan for row in rows(files["Recurrence"])]) == pytest.approx(1, abs=0.15)
    layer = vector(files["Recurrence"])
    assert layer.renderer().type() == "RuleRenderer"
    layer = QgsRasterLayer(str(files["Rates"]))
    assert layer.renderer().type() == "singlebandpseudocolor"
