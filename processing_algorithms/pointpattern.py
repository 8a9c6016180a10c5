"""The quadrat test and K functions."""

from __future__ import annotations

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
        from ..plugin.inputs.windows import read_simulations, read_window
        from ..plugin.legacy import read_positions, read_raster
        from ..plugin.results.patterns import write_pattern
        from ..seismology.spatial.pattern import analyse_pattern

        catalog, quadrats = read_positions(job), (job.integer("QUADRATS_X"), job.integer("QUADRATS_Y"))
        window = read_window(job, catalog, read_raster(job, "INTENSITY"))
        found = analyse_pattern(catalog, window, *quadrats, job.optional("RMAX"), read_simulations(job), job.progress)
        write_pattern(job, found)


ALGORITHM = PointPattern
