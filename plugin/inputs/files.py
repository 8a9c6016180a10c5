"""The files and layers of a run, as its report names them."""

from __future__ import annotations

from copy import copy
from pathlib import Path
from typing import Any

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...seismology.core.input_files import InputFile
from ..job import Job

FILE_PROVIDERS = ("ogr", "gdal", "delimitedtext", "spatialite")


def input_files(job: Job) -> list[InputFile]:
    """Only a file's own name is given, so that no folder, server or password is passed on."""
    found = []
    for definition in job.algorithm.parameterDefinitions():
        name = definition.name()
        if definition.type() in ("source", "raster", "multilayer", "file"):
            for item in job.items(name):
                single = copy(job)
                single.parameters = {**job.parameters, name: item}
                found.append(_input_file(single, definition))
    return found


def _input_file(job: Job, definition: Any) -> InputFile:
    name, label = definition.name(), definition.description()
    layer = None if definition.type() == "file" else job.layer_behind(name)
    if layer is None:
        return InputFile(label, _file_name(job.text(name)))
    provider = layer.providerType()
    place = QgsProviderRegistry.instance().decodeUri(provider, layer.source()) if provider in FILE_PROVIDERS else {}
    rows = _rows(job, name) if isinstance(layer, QgsVectorLayer) else None
    return InputFile(label, _file_name(place.get("path") or ""), rows, layer.name())


def _file_name(path: str) -> str:
    """Blank for what is no file here, such as a URL or a connection to a database."""
    try:
        return Path(path).name if path and Path(path).exists() else ""
    except OSError:  # too long for a path
        return ""


def _rows(job: Job, name: str) -> int | None:
    """Those that the run was given, after any filter or selection."""
    source = job.algorithm.parameterAsSource(job.parameters, name, job.context)
    count = -1 if source is None else source.featureCount()
    return None if count < 0 else int(count)
