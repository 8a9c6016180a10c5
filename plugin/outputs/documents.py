"""The REPORT and SUMMARY of a result."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayer, QgsProperty

from ..inputs.files import input_files
from ..inputs.layers import as_text
from ..job import Job


def documents(job: Job, result: Any) -> None:
    """Write those of the two that the algorithm has and the user wants."""
    record_parameters(job)
    for name, make in (("REPORT", job.run.report), ("SUMMARY", job.run.summary)):
        if job.given(name):
            job.results[name] = job.algorithm.parameterAsFileOutput(job.parameters, name, job.context)
            job.staging.path_for(Path(job.results[name])).write_text(make(result), encoding="utf-8")


def record_parameters(job: Job) -> None:
    """Every input, defaults included. Layers are given by name, so that no password in a source is passed on."""
    job.run.files = input_files(job)
    for definition in job.algorithm.parameterDefinitions():
        if definition.isDestination():
            continue
        name = definition.name()
        job.run.parameters[name] = value = _value(job, definition) if job.given(name) else None
        job.run.titles[name] = definition.description()
        if definition.type() == "enum" and value is not None:
            job.run.labels[name] = [definition.options()[at] for at in (value if isinstance(value, list) else [value])]


def _value(job: Job, definition: Any) -> Any:
    name, kind = definition.name(), definition.type()
    if kind == "source":
        source = job.algorithm.parameterAsSource(job.parameters, name, job.context)
        return Path(job.text(name)).stem if source is None else source.sourceName()
    if kind == "enum":
        return job.choices(name) if definition.allowMultiple() else job.choice(name)
    if kind == "number":
        return job.number(name)
    if kind == "boolean":
        return job.flag(name)
    return _described(job.raw(name), is_file=kind in ("raster", "multilayer", "file"))


def _described(value: Any, is_file: bool) -> Any:
    if isinstance(value, list):
        return [_described(item, is_file) for item in value]
    if isinstance(value, QgsMapLayer):
        return value.name()
    if isinstance(value, QgsCoordinateReferenceSystem):
        return value.authid() or value.toWkt()
    if hasattr(value, "asWkt"):
        return value.asWkt()
    if hasattr(value, "xMinimum"):
        return f"{value.xMinimum()},{value.xMaximum()},{value.yMinimum()},{value.yMaximum()}"
    if value is None or isinstance(value, QgsProperty):
        return None
    return Path(str(value)).name if is_file else as_text(value)
