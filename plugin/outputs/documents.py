"""The SUMMARY and REPORT of a fit."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayer, QgsProperty

from ...seismology.catalog.observation import Observation
from ...seismology.core.times import iso
from .. import about
from ..inputs.layers import as_text
from ..job import Job
from ..reports.page import Page

FORMAT_VERSION = 1


def write_summary(job: Job, content: Mapping[str, Any], observation: Observation | None = None) -> None:
    """Strict JSON: a number that is not finite is null."""
    if job.given("SUMMARY"):
        _staged(job, "SUMMARY").write_text(summary_text(job, content, observation), encoding="utf-8")


def summary_text(job: Job, content: Mapping[str, Any], observation: Observation | None) -> str:
    summary: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "plugin_version": about.version(),
        "algorithm": job.algorithm.name(),
        "inputs": parameters_used(job),
        "simulated": job.simulated,
        "warnings": job.warnings,
        "assumptions": job.assumptions,
    }
    if observation is not None:
        summary["observation"] = {name: getattr(observation, name) for name in ("start", "end", "gaps", "years")}
    return json.dumps(_plain({**summary, **content}), indent=1, allow_nan=False, ensure_ascii=False)


def write_report(job: Job, fill: Callable[[Page], None]) -> None:
    """``fill`` is called only if a report is wanted."""
    if job.given("REPORT"):
        page = Page(job, job.algorithm.displayName())
        fill(page)
        _staged(job, "REPORT").write_text(page.html(parameters_used(job)), encoding="utf-8")


def parameters_used(job: Job) -> dict[str, Any]:
    """Every input, defaults included. Layers are given by name, so that no password in a source is passed on."""
    used = {}
    for definition in job.algorithm.parameterDefinitions():
        name, kind = definition.name(), definition.type()
        if definition.isDestination():
            continue
        readers: dict[str, Callable[[str], Any]] = {"number": job.number, "boolean": job.flag}
        if kind == "enum":
            readers[kind] = job.choices if definition.allowMultiple() else job.choice
        if kind == "source" and job.given(name):
            used[name] = job.algorithm.parameterAsSource(job.parameters, name, job.context).sourceName()
        elif kind in readers and job.given(name):
            used[name] = readers[kind](name)
        else:
            used[name] = _described(job.raw(name), kind in ("raster", "multilayer", "file"))
    return used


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


def _staged(job: Job, name: str) -> Path:
    job.results[name] = job.algorithm.parameterAsFileOutput(job.parameters, name, job.context)
    return job.staging.path_for(Path(job.results[name]).absolute())


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, Iterator)) or (isinstance(value, np.ndarray) and value.ndim):
        return [_plain(item) for item in value]
    if isinstance(value, np.datetime64):
        return iso(value)
    if isinstance(value, (np.generic, np.ndarray)):
        value = None if value is np.ma.masked else value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
