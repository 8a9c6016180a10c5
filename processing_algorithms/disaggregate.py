"""Which earthquakes make up the hazard at a site."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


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
            p.layer("SITES", tr("Sites"), p.PLACES),
            p.text("IMT", tr("Intensity measure"), "PGA"),
            p.number("RETURN_PERIOD", tr("Return period (years)"), 475, 0.01, 1e8),
            p.number("LEVEL", tr("Or a level (g; PGV: cm/s)"), None, 1e-6, 10_000),
            hazard.vs30(),
            *p.advanced(
                hazard.site_vs30(),
                hazard.site_backarc(),
                *hazard.site_basins(),
                p.number("MAG_BIN", tr("Magnitude bin width"), 0.5, 0.05, 5),
                p.number("DISTANCE_BIN", tr("Distance bin width (km)"), 25, 1, 1500),
            ),
            *hazard.backarc(),
            *hazard.ground_motion(),
            *hazard.faults(),
            p.vector_output("OUTPUT", tr("Disaggregation"), p.TABLE),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        settings = sr.DisaggregationSettings(
            return_period=None if job.given("LEVEL") else job.number("RETURN_PERIOD"),
            level_g=job.optional("LEVEL"),
            mag_width=job.number("MAG_BIN"),
            distance_width_km=job.number("DISTANCE_BIN"),
        )
        found = sr.disaggregate(
            inputs.hazard_model(job),
            inputs.layer(job, "SITES"),
            settings,
            vs30=job.number("VS30"),
            vs30_field=job.text("VS30_FIELD"),
            backarc=inputs.backarc(job),
            backarc_field=job.text("BACKARC_FIELD"),
            **inputs.site_basins(job),
            progress=job.progress.part(0, 0.9),
        )
        outputs.vector(job, "OUTPUT", found)
        outputs.documents(job, found)
        job.set_figures(MEAN_MAG=found.mean_mag[0], MEAN_KM=found.mean_distance_km[0])


ALGORITHM = Disaggregate
