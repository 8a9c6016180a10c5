"""Which earthquakes make up the hazard at a site."""

from __future__ import annotations

from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job

MAX_SITES = 500


class Disaggregate(Algorithm):
    title, topic, keywords = tr("Disaggregate hazard"), "hazard", "psha,deaggregation,epsilon,scenario,deagregasi"
    does = tr("Splits the rate at which a level is exceeded at a site by regime, magnitude, distance and epsilon.")
    when = tr("To choose a scenario earthquake or records for a design. It counts main shocks only.")
    reading = tr(
        "A site's rows add up to its hazard curve at that level. Epsilon is how many standard deviations the motion "
        "lies above its median. Where there are two peaks, the mean may be an earthquake that never happens."
    )
    figures = {"MEAN_MAG": tr("Mean magnitude"), "MEAN_KM": tr("Mean distance (km)")}

    def declare(self) -> Parameters:
        return [
            *hazard.sources(),
            p.layer("SITES", tr("Sites"), p.TABLE),
            p.text("IMT", tr("Intensity measure"), "PGA"),
            p.number("RETURN_PERIOD", tr("Return period (years)"), 475, 0.01, 1e8),
            p.number("LEVEL", tr("Or a level (g)"), None, 1e-6, 100),
            hazard.vs30(),
            *p.advanced(
                hazard.site_vs30(),
                p.number("MAG_BIN", tr("Magnitude bin width"), 0.5, 0.05, 5),
                p.number("DISTANCE_BIN", tr("Distance bin width (km)"), 25, 1, 1500),
            ),
            *hazard.ground_motion(),
            *hazard.faults(),
            p.vector_output("OUTPUT", tr("Disaggregation"), p.TABLE),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        import numpy as np

        from ..plugin.inputs.sites import read_sites
        from ..plugin.inputs.sources import read_model
        from ..plugin.results.disaggregation import write_disaggregation
        from ..seismology.core.errors import InputError
        from ..seismology.hazard.curves import Calculator, hazard_curves
        from ..seismology.hazard.disaggregation import disaggregate
        from ..seismology.hazard.maps import MAP_LEVELS, site_motions

        sites, model = read_sites(job), read_model(job)
        if len(model.settings.periods) > 1 or len(sites.lon) > MAX_SITES:
            raise InputError(f"Disaggregation takes one intensity measure, and up to {MAX_SITES} sites.")
        rates = hazard_curves(model, sites.lon, sites.lat, MAP_LEVELS, sites.vs30, job.progress.part(0, 0.3))
        levels = site_motions(
            model, sites.lon, sites.lat, sites.vs30, rates, [job.number("RETURN_PERIOD")], job.progress
        ).ravel()
        levels = np.full(len(levels), job.number("LEVEL")) if job.given("LEVEL") else levels
        calculator, quiet = Calculator(model, False, job.progress), job.progress.quiet()
        places = list(zip(sites.lon, sites.lat, sites.vs30, levels))
        found = [
            disaggregate(calculator, lon, lat, vs30, level, job.number("MAG_BIN"), job.number("DISTANCE_BIN"), quiet)
            for lon, lat, vs30, level in job.progress.part(0.3, 0.9).each(places)
        ]
        write_disaggregation(job, sites, model, found)


ALGORITHM = Disaggregate
