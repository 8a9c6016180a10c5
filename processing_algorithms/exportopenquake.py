"""Hazard sources and logic trees, written as a job for the OpenQuake engine."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingOutputFile, QgsProcessingParameterFolderDestination

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameters as p
from ..plugin import tree_parameters as tree
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..plugin.sections import Section


class ExportOpenQuake(Algorithm):
    title, topic, keywords = tr("Export to OpenQuake"), "hazard", "psha,nrml,job.ini,gem,logic tree,ekspor"
    does = tr(
        "Writes the sources, logic trees and sites as a classical job for the OpenQuake engine: a job.ini and its "
        "NRML 0.5 files."
    )
    when = tr("To have a result checked in another program, or to hand a model to people who use OpenQuake.")
    reading = tr(
        "Run job.ini in OpenQuake. Its chances are for one year. Aftershocks, and ground-motion models that OpenQuake "
        "lacks, are refused."
    )

    def declare(self) -> Parameters:
        return [
            *hazard.sources(),
            p.layer("SITES", tr("Sites (blank: a grid over the sources)"), p.PLACES, optional=True),
            hazard.imt(with_pgv=True),
            hazard.vs30(),
            *p.advanced(
                p.text("LEVELS", tr("Levels (g; PGV: cm/s; blank: 49 from 0.001 to 10 g)")),
                *hazard.return_periods(),
                section=Section.RESULTS,
            ),
            *p.advanced(hazard.site_vs30(), hazard.site_backarc(), *hazard.site_basins()),
            *p.advanced(
                p.flag("AFTERSHOCKS", tr("Include aftershocks (refused: OpenQuake cannot)")),
                section=Section.AFTERSHOCKS,
            ),
            *hazard.backarc(),
            *hazard.ground_motion(),
            *hazard.faults(),
            tree.quantiles(),
            *tree.source_branches(),
            QgsProcessingParameterFolderDestination("OUTPUT_FOLDER", tr("Folder for the job")),
        ]

    def other_outputs(self) -> list[QgsProcessingOutputFile]:
        return [QgsProcessingOutputFile("JOB", tr("OpenQuake job"))]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs

        if job.flag("AFTERSHOCKS"):
            raise sr.InputError("A classical OpenQuake job counts main shocks only. Leave out {AFTERSHOCKS}.")
        folder = Path(self.parameterAsFileOutput(job.parameters, "OUTPUT_FOLDER", job.context)).absolute()
        written = sr.export_openquake(
            inputs.branched_model(job),
            folder,
            inputs.layer(job, "SITES"),
            levels_g=job.distinct_numbers("LEVELS", 160) if job.given("LEVELS") else None,
            return_periods=inputs.return_periods(job),
            vs30=job.number("VS30"),
            vs30_field=job.text("VS30_FIELD"),
            backarc=inputs.backarc(job),
            backarc_field=job.text("BACKARC_FIELD"),
            **inputs.site_basins(job),
            quantiles=job.numbers("QUANTILES"),
            staging=job.staging,
            progress=job.progress.part(0.05, 0.95),
        )
        job.results.update(OUTPUT_FOLDER=str(folder), JOB=str(written))


ALGORITHM = ExportOpenQuake
