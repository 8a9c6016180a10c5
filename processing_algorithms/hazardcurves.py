"""Hazard curves and uniform hazard spectra at sites."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin import tree_parameters as tree
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..plugin.sections import Section


class HazardCurves(Algorithm):
    title, topic, keywords = tr("Hazard curves and spectra"), "hazard", "psha,uhs,uniform hazard spectrum,site,kurva"
    does = tr(
        "Gives the annual rate at which each level of ground motion is exceeded at each site. With several "
        "intensity measures it also gives uniform hazard spectra."
    )
    when = tr("For particular towns or structures, or to feed a loss model.")
    reading = tr(
        "The curves have a row for each site, measure and level. The chance of exceedance in T years is "
        "1 - exp(-T x annual_rate). The spectra have a row for each site, measure and return period."
    )

    def declare(self) -> Parameters:
        return [
            *hazard.sources(),
            p.layer("SITES", tr("Sites"), p.PLACES),
            hazard.imt(with_pgv=True),
            hazard.vs30(),
            *hazard.aftershocks(),
            *p.advanced(
                p.text("LEVELS", tr("Levels (g; PGV: cm/s; blank: 20 from 0.005 to 3 g)")),
                *hazard.return_periods(),
                section=Section.RESULTS,
            ),
            *p.advanced(hazard.site_vs30(), hazard.site_backarc(), *hazard.site_basins()),
            *hazard.backarc(),
            *hazard.ground_motion(),
            *hazard.faults(),
            tree.quantiles(),
            *tree.source_branches(),
            p.vector_output("OUTPUT", tr("Hazard curves"), p.POINTS),
            p.vector_output("SPECTRA", tr("Ground motion by return period"), p.POINTS, optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        found = sr.site_hazard(
            inputs.branched_model(job),
            inputs.layer(job, "SITES"),
            levels_g=job.distinct_numbers("LEVELS", 160) if job.given("LEVELS") else None,
            return_periods=inputs.return_periods(job),
            vs30=job.number("VS30"),
            vs30_field=job.text("VS30_FIELD"),
            backarc=inputs.backarc(job),
            backarc_field=job.text("BACKARC_FIELD"),
            **inputs.site_basins(job),
            quantiles=job.numbers("QUANTILES"),
            progress=job.progress.part(0.05, 0.9),
        )
        outputs.vector(job, "OUTPUT", found)
        if job.given("SPECTRA"):
            outputs.vector(job, "SPECTRA", found.spectra_layer())
        outputs.documents(job, found)


ALGORITHM = HazardCurves
