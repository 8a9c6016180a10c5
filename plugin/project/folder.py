"""The main job's folder, with a QGIS project beside the library's files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ...seismology.studies.main_job import folder as files
from ...seismology.studies.main_job.manifest import HAZARD, INTENSITY, PROJECT, RECURRENCE, REPORT
from ...seismology.studies.main_job.maps import RiskMaps
from ..i18n import tr
from ..job import Job
from ..outputs.documents import record_parameters
from ..outputs.loading import load_with_saved_style
from .file import write_project

OUTPUTS = {"RECURRENCE": RECURRENCE, "INTENSITY": INTENSITY, "HAZARD": HAZARD, "REPORT": REPORT, "PROJECT": PROJECT}


def checked_folder(job: Job) -> Path:
    """OUTPUT_FOLDER, refused before the work if writing there would replace an input or a file that is not ours."""
    folder = Path(job.algorithm.parameterAsFileOutput(job.parameters, "OUTPUT_FOLDER", job.context)).absolute()
    files.stage_folder(folder, job.staging, [PROJECT])
    return folder


def write_folder(job: Job, folder: Path, maps: RiskMaps) -> None:
    def save_project(path: Path, entries: Sequence[files.Entry]) -> None:
        write_project(path, files.marked(tr("Risk maps"), maps.analysis), maps.analysis.record.extent, entries)

    record_parameters(job)
    entries = files.save_folder(maps.analysis, folder, job.staging, job.run, job.progress.part(0.9, 0.99), save_project)
    for entry in entries:
        if entry.notes:
            load_with_saved_style(job, str(folder / entry.file), entry.title)
    job.results.update({"OUTPUT_FOLDER": str(folder), **{name: str(folder / file) for name, file in OUTPUTS.items()}})
