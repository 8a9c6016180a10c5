"""Reduce the outputs of a run to a few numbers each, and compare two such fingerprints.

A fingerprint maps each part of the output, such as a layer, to its named entries. An entry is a plain value, or the
`statistics` of many.
"""

import base64
import json
import math
import sqlite3
import zlib
from collections import defaultdict
from contextlib import closing
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer, QgsRenderContext, QgsVectorLayer, QgsWkbTypes

import real_qgis

NUMBERS = Path(__file__).resolve().parent / "numbers"
STATISTICS = ("count", "NULLs", "sum", "weighted sum", "min", "median", "max")
FREE_TO_CHANGE = ("plugin_version", "warnings", "assumptions")
"""Keys of a SUMMARY that must be there, but whose text is no result."""


def is_number(value):
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def rounded(value):
    if not is_number(value):
        return value
    if not math.isfinite(value):
        return str(value)
    value = float(f"{value:.8g}")
    return int(value) if value.is_integer() and abs(value) < 1e9 else value


def statistics(values):
    """The STATISTICS of numbers, or the count and a digest of anything else. One value stands for itself."""
    values = [None if value != value else value for value in values]
    present = [value for value in values if value is not None]
    if len(values) == 1:
        return rounded(values[0])
    if not present or not all(is_number(value) and math.isfinite(value) for value in present):
        text = json.dumps([rounded(value) for value in values])
        return f"{len(values)}#{zlib.crc32(text.encode()):08x}"
    numbers = np.array(values, dtype=float)
    weighted = np.nansum(numbers * np.linspace(0, 1, len(numbers)))
    measures = (sum(present), weighted, min(present), np.median(present), max(present))
    return [len(values), len(values) - len(present), *(rounded(float(measure)) for measure in measures)]


def of_run(results, paths):
    parts = {"results": {name: rounded(value) for name, value in results.items() if is_number(value)}}
    for name, path in paths.items():
        if not path.exists():
            continue
        files = {f"{name}/{file.name}": file for file in sorted(path.iterdir())} if path.is_dir() else {name: path}
        for label, file in files.items():
            parts.update(of_file(label, file))
    return parts


def of_file(label, path):
    if path.suffix == ".tif":
        return {label: of_raster(path)}
    if path.suffix == ".json":
        return {label: of_summary(path)}
    if path.suffix != ".gpkg":
        return {}
    return {f"{label}:{name}": of_layer(QgsVectorLayer(f"{path}|layername={name}")) for name in layer_names(path)}


def layer_names(path):
    """The outlines of land are left out: they are no results, and versions of GEOS simplify them differently."""
    file = ogr.Open(str(path))
    return sorted({layer.GetName() for layer in file} - {"layer_styles", "coast", "locator", "sea"})


def cell(value):
    return None if hasattr(value, "isNull") and value.isNull() else value


def stored_times(layer, name):
    """Straight from the GeoPackage, since QGIS 3.22 takes its UTC for local time and can lose a millisecond."""
    path, _, table = layer.source().partition("|layername=")
    with closing(sqlite3.connect(path)) as file:
        texts = file.execute(f'SELECT "{name}" FROM "{table or Path(path).stem}" ORDER BY rowid').fetchall()
    return [text and str(np.datetime64(text.removesuffix("Z"), "ms")) for (text,) in texts]


def of_layer(layer):
    features = list(layer.getFeatures())
    entries = {"(rows)": len(features), "(geometry)": QgsWkbTypes.displayString(layer.wkbType())}
    if layer.isSpatial():
        entries |= of_geometries([feature.geometry() for feature in features])
        entries["(crs)"] = layer.crs().authid()
        entries["(renderer)"] = layer.renderer().type()
        entries["(drawn by)"] = ",".join(sorted(layer.renderer().usedAttributes(QgsRenderContext())))
    for at, field in enumerate(layer.fields()):
        if at not in layer.primaryKeyAttributes():
            name, kind = field.name(), field.typeName()
            values = stored_times(layer, name) if kind == "DateTime" else [cell(feature[name]) for feature in features]
            entries[name] = [kind, field.alias(), statistics(values)]
    return entries


def of_geometries(geometries):
    """Measures that do not depend on where a ring starts, or which way it runs."""
    centres = [geometry.boundingBox().center() for geometry in geometries]
    entries = {"(x)": statistics([at.x() for at in centres]), "(y)": statistics([at.y() for at in centres])}
    lengths = [geometry.length() for geometry in geometries]
    if any(lengths):
        entries["(length)"] = statistics(lengths)
    return entries


def of_raster(path):
    file, layer = gdal.Open(str(path)), QgsRasterLayer(str(path))
    west, width, _, north, _, height = map(rounded, file.GetGeoTransform())
    bands = real_qgis.bands(path)
    return {
        "(grid)": [file.RasterYSize, file.RasterXSize, west, north, width, height],
        "(crs)": layer.crs().authid(),
        "(renderer)": layer.renderer().type(),
        **{name: [at + 1, statistics(band.ravel().tolist())] for at, (name, band) in enumerate(bands.items())},
    }


def walk(value, path=""):
    """Every value in a JSON document, with its path, such as ``zones[].b``."""
    if path:
        yield path, value
    if isinstance(value, dict):
        for key, item in value.items():
            yield from walk(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        for item in value:
            yield from walk(item, f"{path}[]")


def of_summary(path):
    """The echo of the inputs is left to `test_contract`. A model's packed map is unpacked."""
    summary = real_qgis.summary(path)
    summary |= {key: "..." for key in (*FREE_TO_CHANGE, "inputs") if key in summary}
    if "grid" in (model := summary.get("model") or {}):
        model["grid"]["crs"] = QgsCoordinateReferenceSystem(model["grid"]["crs"]).authid()
        model["intensity"] = np.frombuffer(zlib.decompress(base64.b64decode(model["intensity"])), "<f4").tolist()
    leaves = defaultdict(list)
    for key, value in walk(summary):
        if not isinstance(value, (dict, list)):
            leaves[key].append(value)
    return {key: statistics(values) for key, values in leaves.items()}


def is_statistics(entry):
    return isinstance(entry, list) and len(entry) == len(STATISTICS) and all(map(is_number, entry))


def agree(recorded, found, tolerance):
    """A sum may cancel, and an extreme be rounding noise, so both are also measured against the largest value."""
    if is_statistics(recorded) and is_statistics(found):
        largest = max(abs(recorded[4]), abs(recorded[6]))
        floors = np.array([0, 0, 1, 1, 1e-3, 1e-3, 1e-3]) * largest
        close = np.abs(np.subtract(found, recorded)) <= tolerance * np.maximum(np.abs(recorded), floors)
        return recorded[:2] == found[:2] and close.all()
    if isinstance(recorded, list) and isinstance(found, list):
        return len(recorded) == len(found) and all(agree(*pair, tolerance) for pair in zip(recorded, found))
    if is_number(recorded) and is_number(found):
        return math.isclose(recorded, found, rel_tol=tolerance)
    return recorded == found


def differences(recorded, found, tolerance):
    """A line for each recorded entry that is gone or has changed. New entries are welcome."""
    for part, entries in recorded.items():
        if part not in found:
            yield f"{part} is gone"
            continue
        for name, entry in entries.items():
            if name not in found[part]:
                yield f"{part} {name} is gone"
            elif not agree(entry, found[part][name], tolerance):
                yield f"{part} {name} was {entry}, and is {found[part][name]}"


def path_of(case):
    words = "".join(letter if letter.isalnum() else " " for letter in case.lower()).split()
    return NUMBERS / f"{'_'.join(words)}.json"


def load(case):
    return json.loads(path_of(case).read_text(encoding="utf-8"))


def save(case, fingerprint):
    """One entry a line, so that a diff shows what changed."""

    def lines(entries):
        return ",\n".join(json.dumps({name: entry}, separators=(",", ":"))[1:-1] for name, entry in entries.items())

    parts = ",\n".join(f"{json.dumps(part)}:{{\n{lines(entries)}}}" for part, entries in fingerprint.items())
    path_of(case).write_text(f"{{{parts}}}\n", encoding="utf-8")
