"""The quadrat test and K functions."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class PointPattern(Algorithm):
    title, topic = tr("Point pattern tests"), "space"
    keywords = "quadrat,ripley,k function,pair correlation,envelope,csr,spatstat,kuadran"
    does = tr(
        "Tests whether epicentres are spread evenly, by counts in quadrats, and whether they cluster, by Ripley's K."
    )
    when = tr(
        "Before fitting a cluster model. Give a fitted rate map as the intensity to see what clustering it leaves."
    )
    reading = tr(
        "Residuals beyond 2 either way mark quadrats with too many or too few events. K above its envelope means "
        "clusters at that distance, or a trend that the intensity misses."
    )
    figures = {"CHI2": tr("Chi-squared"), "P_VALUE": tr("Its p-value")}

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            sets.window(),
            p.raster("INTENSITY", tr("Intensity (a rate map)")),
            p.integer("QUADRATS_X", tr("Quadrats across"), 8, 1, 500),
            p.integer("QUADRATS_Y", tr("Quadrats down"), 8, 1, 500),
            *p.advanced(
                p.number("RMAX", tr("Greatest pair distance (km; blank: up to 200)"), None, 0, 1000),
                p.integer("SIMULATIONS", tr("Simulations for the envelope"), 99, 0, 9999),
                sets.seed(),
                sets.scheduler(),
            ),
            *sets.filters(),
            p.vector_output("OUTPUT", tr("Quadrats"), p.POLYGONS),
            p.vector_output("K_TABLE", tr("K functions"), p.TABLE, optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        pattern = sr.point_pattern(
            inputs.events(job),
            inputs.layer(job, "WINDOW"),
            inputs.rate_map(job, "INTENSITY"),
            across=job.integer("QUADRATS_X"),
            down=job.integer("QUADRATS_Y"),
            rmax_km=job.optional("RMAX"),
            simulations=inputs.envelope_simulations(job),
            selection=inputs.selection(job),
            progress=job.progress,
        )
        outputs.vector(job, "OUTPUT", pattern)
        outputs.vector(job, "K_TABLE", pattern.k_table())
        outputs.documents(job, pattern)
        job.set_figures(CHI2=pattern.quadrats.chi2, P_VALUE=pattern.quadrats.p_value)


ALGORITHM = PointPattern
