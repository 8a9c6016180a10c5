"""The chance of strong shaking from the aftershocks of a given main shock."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterPoint

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..plugin.sections import Section


class AftershockHazard(Algorithm):
    title, topic, keywords = tr("Aftershock hazard map"), "hazard", "apsha,omori,forecast,reasenberg,gempa susulan"
    does = tr("Maps the chance that an aftershock of a given main shock exceeds a level within a window of time.")
    when = tr(
        "In the days after a large earthquake. Generic parameters can be wrong tenfold for one sequence, so give "
        "its own once they are known."
    )
    reading = tr("Values are probabilities from 0 to 1, with a band for each intensity measure and level.")
    figures = {"EXPECTED": tr("Expected aftershocks"), "MAX_CHANCE": tr("Highest chance")}

    def declare(self) -> Parameters:
        return [
            QgsProcessingParameterPoint("EPICENTRE", tr("Epicentre (the middle of the rupture)")),
            p.number("MAG", tr("Magnitude"), 7, 3, 9.7),
            p.number("DEPTH", tr("Depth (km)"), 10, 0, 300),
            p.choice("REGIME", tr("Regime"), list(hazard.REGIMES.values())),
            p.number("START_DAYS", tr("Window starts (days after the main shock)"), 0, 0),
            p.number("DAYS", tr("Window lasts (days)"), 7, 0),
            p.text("LEVELS", tr("Levels (g)"), "0.1"),
            *p.advanced(
                hazard.imt(), sets.extent(optional=True), sets.pixel_size(), sets.crs(), section=Section.RESULTS
            ),
            *p.advanced(hazard.vs30()),
            *hazard.omori(),
            *hazard.ground_motion(),
            p.raster_output("OUTPUT", tr("Chance of exceedance")),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        found = sr.aftershock_hazard(
            inputs.main_shock(job),
            job.distinct_numbers("LEVELS"),
            settings=inputs.aftershock_settings(job),
            vs30=job.number("VS30"),
            progress=job.progress,
            **inputs.area(job),
        )
        outputs.raster(job, "OUTPUT", found.to_raster(job.progress))
        outputs.documents(job, found)
        job.set_figures(EXPECTED=found.expected, MAX_CHANCE=found.highest_chances[0])


ALGORITHM = AftershockHazard
