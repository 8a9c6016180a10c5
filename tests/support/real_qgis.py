"""Start QGIS with the plugin, run its algorithms, and read what they write."""

import json
import re
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)

import seismorisk


@cache
def start():
    application = QgsApplication([], True)
    application.initQgis()
    sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))
    from processing.core.Processing import Processing

    Processing.initialize()
    plugin = seismorisk.classFactory(None)
    plugin.initProcessing()
    return application, plugin


def by_name(text):
    """A message with its parameters' names alone, so that a test outlives a change of label."""
    return re.sub(r"\u201c[^\u201d]*\u201d \((\w+)\)", r"\1", text)


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.warnings, self.stages = [], [], []

    def setProgressText(self, text):
        self.stages.append(text)

    def pushInfo(self, text):
        self.lines.append(by_name(text))

    def pushWarning(self, text):
        self.warnings.append(by_name(text))

    def reportError(self, text, fatal=False):
        self.warnings.append(by_name(text))

    def __contains__(self, text):
        return any(text in line for line in self.lines + self.warnings)


def algorithm(name):
    start()
    return QgsApplication.processingRegistry().createAlgorithmById(f"seismorisk:{name}")


def new_context():
    start()
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return context


def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, Path) else value


def run(name, log=None, context=None, **parameters):
    tool, parameters, context = algorithm(name), plain(parameters), context or new_context()
    valid, message = tool.checkParameterValues(parameters, context)
    if not valid:
        raise QgsProcessingException(message)
    # Once a test of the library has loaded pyogrio, it turns GDAL's notes to QGIS into warnings, which are errors here.
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        return tool.run(parameters, context, Log() if log is None else log, {}, False)[0]
    finally:
        gdal.PopErrorHandler()


def refusal(name, **parameters):
    """The message with which an algorithm refuses some input."""
    with pytest.raises(QgsProcessingException) as caught:
        run(name, **parameters)
    assert "Traceback" not in str(caught.value), str(caught.value)
    return by_name(str(caught.value))


def vector(path):
    start()
    layer = QgsVectorLayer(str(path), Path(path).stem, "ogr")
    assert layer.isValid()
    return layer


def rows(path):
    layer = vector(path)
    values = ([None if hasattr(v, "isNull") and v.isNull() else v for v in f.attributes()] for f in layer.getFeatures())
    return [dict(zip(layer.fields().names(), row)) for row in values]


def column(path, name):
    return np.array([np.nan if row[name] is None else row[name] for row in rows(path)])


def bands(path):
    """A raster's bands by name, with NaN for no data."""
    file = gdal.Open(str(path))
    found = (file.GetRasterBand(at + 1) for at in range(file.RasterCount))
    return {b.GetDescription(): np.where(b.GetMaskBand().ReadAsArray(), b.ReadAsArray(), np.nan) for b in found}


def summary(path):
    return json.loads(Path(path).read_text(encoding="utf-8"), parse_constant=pytest.fail)


def geojson(path, kind, features, crs=None):
    """Write (coordinates, properties) pairs."""
    items = [
        {"type": "Feature", "properties": values, "geometry": place and {"type": kind, "coordinates": place}}
        for place, values in features
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    path.write_text(json.dumps({"type": "FeatureCollection", **named, "features": items}), encoding="utf-8")
    return path
