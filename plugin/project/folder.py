"""The main job's folder, with a QGIS project beside the library's files."""

from __future__ import annotations

from pathlib import Path

from ...seismology.studies.main_job import folder as files
from ...seismology.studies.main_job.manifest import HAZARD, INTENSITY, PROJECT, RECURRENCE, REPORT
from ...seismology.studies.main_job.maps import RiskMaps
from ..job import Job
from ..outputs.documents import record_parameters
from ..outputs.loading import when_results_load
from .file import write_project
from .open_project import show_results

OUTPUTS = {"RECURRENCE": RECURRENCE, "INTENSITY": INTENSITY, "HAZARD": HAZARD, "REPORT": REPORT, "PROJECT": PROJECT}


def checked_folder(job: Job) -> Path:
    """OUTPUT_FOLDER, refused before the work if writing there would replace an input or a file that is not ours."""
    folder = Path(job.algorithm.parameterAsFileOutput(job.parameters, "OUTPUT_FOLDER", job.context)).absolute()
    files.stage_folder(folder, job.staging, [PROJECT])
    return folder


def write_folder(job: Job, folder: Path, maps: RiskMaps) -> None:
    record_parameters(job)
    contents = files.save_folder(
        maps.analysis, folder, job.staging, job.run, job.progress.part(0.9, 0.99), write_project
    )
    when_results_load(job, lambda project: show_results(project, folder, contents))
    job.results.update({"OUTPUT_FOLDER": str(folder), **{name: str(folder / file) for name, file in OUTPUTS.items()}})
