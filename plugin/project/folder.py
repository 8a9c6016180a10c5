"""The main job's folder, with a QGIS project beside the library's files."""

from __future__ import annotations

from pathlib import Path

from ...seismology.studies.main_job import folder as files
from ...seismology.studies.main_job.maps import RiskMaps
from ..i18n import tr
from ..job import Job
from ..outputs.documents import record_parameters
from ..outputs.loading import load_with_saved_style
from .file import write_project

PROJECT = "riskmaps.qgz"
OUTPUTS = {
    "RECURRENCE": files.RECURRENCE,
    "INTENSITY": files.INTENSITY,
    "HAZARD": files.HAZARD,
    "REPORT": files.REPORT,
    "PROJECT": PROJECT,
}


def checked_folder(job: Job) -> Path:
    """OUTPUT_FOLDER, refused before the work if writing there would replace an input."""
    folder = Path(job.algorithm.parameterAsFileOutput(job.parameters, "OUTPUT_FOLDER", job.context)).absolute()
    files.stage_folder(folder, job.staging)
    return folder


def write_folder(job: Job, folder: Path, maps: RiskMaps) -> None:
    staged = files.stage_folder(folder, job.staging)
    record_parameters(job)
    entries = files.save_folder(maps.analysis, staged, job.run, job.progress.part(0.9, 0.99))
    title = files.marked(tr("Risk maps"), maps.analysis)
    write_project(staged / PROJECT, title, maps.analysis.record.extent, entries)
    for entry in entries:
        if entry.notes:
            load_with_saved_style(job, str(folder / entry.file), entry.title)
    job.results.update({"OUTPUT_FOLDER": str(folder), **{name: str(folder / file) for name, file in OUTPUTS.items()}})
