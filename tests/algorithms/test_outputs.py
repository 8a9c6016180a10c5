"""No output of the plugin costs an input or an earlier result."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from full_disk import contents, outcomes
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProcessingOutputLayerDefinition, QgsProject

from examples import FAULTS
from real_qgis import Log, algorithm, new_context, refusal, rows, run, vector

CELLS = {"EXTENT": "100,102,0,2", "CELL_WIDTH": 1}
UNWANTED = {"SUBDUCTION": "memory:", "VOLCANOES": "memory:"}


def table(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


@pytest.fixture
def store(tmp_path):
    """A GeoPackage that GDAL made, with two tables."""
    path = tmp_path / "store.gpkg"
    gdal.VectorTranslate(str(path), str(FAULTS), layerName="faults")
    gdal.VectorTranslate(str(path), str(FAULTS), layerName="other", accessMode="update")
    return path


def test_a_full_disk_is_an_error_and_keeps_the_earlier_file(tmp_path):
    found = outcomes("plugin", tmp_path)
    assert len(found) == 11
    for name, tries in found.items():
        for size, error, is_intact in tries:
            assert is_intact, (name, size)
            assert "nothing was replaced" in error, (name, size)
            assert "Traceback" not in error


@pytest.mark.parametrize(
    ("suffix", "name"), [("", "faults"), ("", "FAULTS"), ("|layername=other", "other"), ("|layerid=1", "other")]
)
def test_an_inputs_own_table_is_refused(store, suffix, name):
    for output in (table(store, name), f"{store}|layername={name}"):
        assert "also an input" in refusal("creategrid", **CELLS, MASK=f"{store}{suffix}", OUTPUT=output)
    assert len(rows(f"{store}|layername={name.lower()}")) == len(rows(FAULTS))


def test_another_table_of_the_inputs_file_is_replaced_and_loaded(store):
    context, mask = new_context(), vector(f"{store}|layername=faults")
    for name, width in (("other", 1), ("new", 2), ("new", 4)):
        output = QgsProcessingOutputLayerDefinition(table(store, name), QgsProject.instance())
        result = run("creategrid", context=context, EXTENT="96,104,-4,4", CELL_WIDTH=width, MASK=mask, OUTPUT=output)
        assert context.willLoadLayerOnCompletion(result["OUTPUT"])
        written = vector(result["OUTPUT"])
        assert written.crs().authid() == "EPSG:4326"
        assert written.featureCount() == len(rows(result["OUTPUT"])) > 0
        assert {feature.geometry().boundingBox().width() for feature in written.getFeatures()} == {width}
    assert len(list(mask.getFeatures())) == len(rows(FAULTS))
    with closing(sqlite3.connect(store)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        assert database.execute("SELECT count(*) FROM layer_styles").fetchone() == (2,)


def test_outputs_may_share_a_file_but_not_a_table(tmp_path):
    path = tmp_path / "sample.gpkg"
    assert "Two outputs" in refusal("loadsample", **UNWANTED, OUTPUT=table(path, "a"), FAULTS=table(path, "A"))
    assert "Two outputs" in refusal("loadsample", **UNWANTED, OUTPUT=path, FAULTS=table(path, "a"))
    assert "its own use" in refusal("loadsample", **UNWANTED, OUTPUT=path, FAULTS=table(path, "gpkg_contents"))
    results = run("loadsample", **UNWANTED, OUTPUT=table(path, "events"), FAULTS=table(path, "faults"))
    assert (len(rows(results["OUTPUT"])), len(rows(results["FAULTS"]))) == (3969, len(rows(FAULTS)))
    assert path.read_bytes()[18:20] == b"\1\1"  # not in WAL mode


def test_a_table_that_fails_takes_back_the_files(tmp_path):
    for name in ("events.gpkg", "text.gpkg"):
        (tmp_path / name).write_bytes(b"earlier" * 100)
    before = contents(tmp_path)
    outputs = {"OUTPUT": tmp_path / "events.gpkg", "FAULTS": table(tmp_path / "text.gpkg", "faults")}
    assert "not a GeoPackage" in refusal("loadsample", **UNWANTED, **outputs)
    assert contents(tmp_path) == before


def test_a_model_never_replaces_the_input_of_another_step(sample, tmp_path):
    faults = shutil.copy(FAULTS, tmp_path / "faults.geojson")
    name = "Study 2 - Neyman-Scott process"
    model = algorithm(name)
    outputs = {output.description(): output.name() for output in model.destinationParameterDefinitions()}
    given = {"INPUT": str(sample), "FAULTS": str(faults), **dict.fromkeys(outputs.values(), "TEMPORARY_OUTPUT")}
    given[outputs["Quadrats"]] = str(faults)
    assert "also an input" in refusal(name, **given)
    log = Log()
    try:
        succeeded = model.run(given, new_context(), log)[1]  # with no check beforehand
    except QgsProcessingException:
        succeeded = False
    assert not succeeded
    assert "also an input" in log
    assert contents(tmp_path) == {"faults.geojson": FAULTS.read_bytes()}


@pytest.mark.parametrize("stem", ["(1) gempa", "gempa (1)", "gpkg", "sqlite_1", "layer_styles", "a'b;c"])
def test_any_file_name_opens_with_its_style(tmp_path, stem):
    path = run("loadsample", **UNWANTED, OUTPUT="memory:", FAULTS=tmp_path / f"{stem}.gpkg")["FAULTS"]
    assert len(rows(path)) > 0
    assert vector(path).loadDefaultStyle()[1]


def test_a_file_that_was_left_in_wal_mode_leaves_it_with_a_new_table(store):
    with closing(sqlite3.connect(store)) as database:
        database.execute("PRAGMA journal_mode = WAL")
    run("creategrid", **CELLS, OUTPUT=table(store, "cells"))
    assert [data[18:20] for data in contents(store.parent).values()] == [b"\1\1"]


def test_an_earlier_map_of_the_increase_is_named(tmp_path):
    (tmp_path / "pga_increase.tif").touch()
    given = {"FAULT_SOURCES": FAULTS, "EXTENT": "100,101,-1,0", "PIXEL_SIZE": 0.5, "OUTPUT": tmp_path / "pga.tif"}
    run("hazardraster", log := Log(), **given)
    assert any("pga_increase.tif" in warning for warning in log.warnings)
