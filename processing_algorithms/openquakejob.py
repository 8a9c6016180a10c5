"""Curves and maps from a classical OpenQuake job."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterExtent, QgsProcessingParameterFile, QgsProcessingUtils

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.destinations import check_destinations
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..seismology.core.messages import Message

SOURCE_OUTPUTS = {"SOURCE_POINTS": "points", "SOURCE_LINES": "lines", "SOURCE_POLYGONS": "polygons"}


class OpenQuakeJob(Algorithm):
    title, topic, keywords = tr("Run an OpenQuake job"), "hazard", "psha,nrml,job.ini,national model,logic tree,gem"
    does = tr(
        "Works out the hazard of a classical OpenQuake job, with its own sources, logic trees and sites. With an "
        "extent it also makes a raster. Whatever it does not support is named before any work."
    )
    when = tr("To open a national or regional model that is published as a job.ini with NRML files.")
    reading = tr(
        "The curves give the chance of exceedance in the job's investigation time, and the motions are in g at its "
        "poes. Each has the mean and the job's quantiles, and site_id joins them. The raster's first band is shown."
    )

    def declare(self) -> Parameters:
        folder = QgsProcessingParameterFile.Behavior.Folder
        return [
            QgsProcessingParameterFile("JOB", tr("Job (job.ini)"), fileFilter=tr("INI files (*.ini);;All files (*)")),
            QgsProcessingParameterExtent(
                "EXTENT", tr("Extent of a raster (blank: only the job's sites)"), optional=True
            ),
            sets.pixel_size(),
            *p.advanced(
                QgsProcessingParameterFile(
                    "MODEL_FOLDER", tr("Folder that holds all the job's files (blank: its own)"), folder, optional=True
                ),
                sets.crs(),
                sets.scheduler(),
            ),
            _by_default(p.vector_output("OUTPUT", tr("Hazard curves"), p.TABLE, optional=True)),
            _by_default(p.vector_output("MAPS", tr("Ground motion at the sites"), p.POINTS, optional=True)),
            _by_default(p.raster_output("RASTER", tr("Ground shaking (g)"), optional=True)),
            p.vector_output("SOURCE_POINTS", tr("Point sources"), p.POINTS, optional=True),
            p.vector_output("SOURCE_LINES", tr("Fault traces"), p.LINES, optional=True),
            p.vector_output("SOURCE_POLYGONS", tr("Areas and complex faults"), p.POLYGONS, optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        model = sr.read_openquake_job(job.text("JOB"), model_folder=job.text("MODEL_FOLDER"), progress=job.progress)
        for path in model.files:
            job.staging.protect(str(path))
        check_destinations(job, job.staging)
        if job.file_of("RASTER") and not job.given("EXTENT"):
            job.progress.warn(Message("{RASTER} is not written, as there is no {EXTENT}."))
        found = sr.openquake_job(
            model,
            **inputs.area(job),
            curves=job.given("OUTPUT"),
            scheduler=job.text("SCHEDULER"),
            progress=job.progress.part(0.02, 0.95),
        )
        outputs.vector(job, "OUTPUT", found)
        outputs.vector(job, "MAPS", found.maps_layer())
        if found.raster is not None:
            outputs.raster(job, "RASTER", found.raster, if_blank=QgsProcessingUtils.generateTempFilename("hazard.tif"))
        for name, kind in SOURCE_OUTPUTS.items():
            if job.given(name):
                outputs.vector(job, name, found.source_layers[kind])
        outputs.documents(job, found)


def _by_default(output: p.Parameter) -> p.Parameter:
    """Made unless the user skips it."""
    output.setCreateByDefault(True)
    return output


ALGORITHM = OpenQuakeJob
