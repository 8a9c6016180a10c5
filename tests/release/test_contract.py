"""What release 1.0.0 offers to scripts and models, as 2d1d8f0.json lists it, is all still there."""

import os
import re
import subprocess
from collections import defaultdict

import pytest
from osgeo import ogr
from qgis.core import QgsProcessingParameterNumber

import fingerprints
import real_qgis
from cases import ROOT, SAMPLE
from recorded_runs import RELEASE

JSON_TYPES = {dict: "object", list: "list", str: "text", bool: "boolean", int: "number", float: "number"}


def is_optional(parameter):
    return bool(parameter.flags() & parameter.Flag.FlagOptional)


def check_parameter(parameter, released):
    """It may accept more than it did, but not less."""
    assert parameter.type() == released["type"]
    assert fingerprints.cell(parameter.defaultValue()) == released["default"]
    assert is_optional(parameter) or not released["optional"]
    if "options" in released:
        assert parameter.options()[: len(released["options"])] == released["options"]
        assert parameter.allowMultiple() == released["multiple"]
    if "whole" in released:
        assert (parameter.dataType() == QgsProcessingParameterNumber.Type.Integer) == released["whole"]
        assert parameter.minimum() <= released["minimum"]
        assert parameter.maximum() >= released["maximum"]
    if "layer_types" in released:
        assert set(map(int, parameter.dataTypes())) >= set(released["layer_types"])
    if released.get("extension"):
        assert parameter.defaultFileExtension() == released["extension"]


@pytest.mark.parametrize("name", RELEASE["algorithms"])
def test_parameters_and_outputs(name):
    tool, released = real_qgis.algorithm(name), RELEASE["algorithms"][name]
    parameters = {parameter.name(): parameter for parameter in tool.parameterDefinitions()}
    assert not released["parameters"].keys() - parameters.keys()
    for key, parameter in parameters.items():
        if key in released["parameters"]:
            check_parameter(parameter, released["parameters"][key])
        else:
            assert is_optional(parameter) or parameter.defaultValue() is not None, f"Old scripts do not give {key}"
    outputs = {output.name(): output.type() for output in tool.outputDefinitions()}
    assert not released["outputs"].items() - outputs.items()


def check_layers(path, released):
    file = ogr.Open(str(path))
    for name, expected in released.items():
        layer = file.GetLayerByName(name)
        assert layer is not None, f"{path.name} has no layer {name}"
        assert ogr.GeometryTypeToName(layer.GetGeomType()) == expected["geometry"]
        assert layer.GetFeatureCount() > 0 or not expected["has_rows"]
        fields = {
            field.GetName(): "Boolean" if field.GetSubType() == ogr.OFSTBoolean else field.GetTypeName()
            for field in layer.schema
        }
        assert not expected["fields"].items() - fields.items()


def check_keys(path, released):
    """Where the release's run had a null, any value will do."""
    kinds = defaultdict(set)
    for key, value in fingerprints.walk(real_qgis.summary(path)):
        kinds[key].add(JSON_TYPES.get(type(value), "null"))
    for key, kind in released.items():
        if key != "warnings[]":  # whether there are any depends on the catalogue
            assert key in kinds
            assert kind in kinds[key] or kind == "null", key


def check_written(path, released):
    assert path.exists()
    for name, file in released.get("files", {}).items():
        check_written(path / name, file)
    if "layers" in released:
        check_layers(path, released["layers"])
    if "bands" in released:
        assert list(real_qgis.bands(path))[: len(released["bands"])] == released["bands"]
    if "keys" in released:
        check_keys(path, released["keys"])


@pytest.mark.parametrize("case", RELEASE["runs"])
def test_files_fields_bands_and_keys(case, outputs_of):
    """The release's counts are of another catalogue, so `test_numbers` has ours."""
    results, paths = outputs_of(case)
    released = RELEASE["runs"][case]
    assert not set(released["results"]) - results.keys()
    for name, written in released["written"].items():
        check_written(paths[name], written)


def test_make_has_its_targets_and_variables():
    released, makefile = RELEASE["make"], (ROOT / "Makefile").read_text(encoding="utf-8")
    targets = re.findall(r"(?m)^([a-z][\w-]*):", makefile)
    assert targets[0] == released["default"]
    assert not set(released["targets"]) - set(targets)
    assert not {*released["variables"], *released["other_variables"]} - set(re.findall(r"\w+", makefile))


def test_make_maps_heeds_every_variable(saved, tmp_path):
    catalog = tmp_path / "catalog.csv"
    rows = (SAMPLE / "simulated_catalog.csv").read_text(encoding="utf-8")
    day_first = re.sub(r"(\d{4})-(\d\d)-(\d\d)T(.{8})Z", r"\3/\2/\1 \4", rows)
    catalog.write_text(f"{day_first}never,0,100,10,5,yes\n", encoding="utf-8")
    variables = {
        "CATALOG": catalog,
        "DATE_ORDER": 1,
        "TIME_ZONE": "Asia/Jakarta",
        "FAULTS": saved / "faults.gpkg",
        "SUBDUCTION": saved / "trench.gpkg",
        "VOLCANOES": saved / "volcanoes.gpkg",
        "EXTENT": "99,101,-2,0",
        "OPTIONS": "RETURN_PERIODS=123 PIXEL_SIZE=0.5 MAX_DISTANCE=50 MAG_STEP=0.5",
        "OUT": tmp_path / "maps",
    }
    assert sorted(variables) == RELEASE["make"]["variables"]
    command = ["make", *(f"{name}={value}" for name, value in variables.items())]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, env={**os.environ, "MAKEFLAGS": ""})
    assert done.returncode == 0, done.stderr
    check_written(tmp_path / "maps", RELEASE["make"]["maps"]["OUT"])
    assert real_qgis.bands(tmp_path / "maps" / "hazard.tif")["PGA 123 years"].shape == (4, 4)


@pytest.mark.parametrize("path", RELEASE["paths"])
def test_paths(path):
    assert (ROOT / path).is_file()


@pytest.mark.parametrize("variable", RELEASE["environment"])
def test_environment_variables_are_still_read(variable):
    sources = [*(ROOT / "seismology").rglob("*.py"), ROOT / "tests" / "conftest.py"]
    assert any(f'"{variable}"' in path.read_text(encoding="utf-8") for path in sources)
