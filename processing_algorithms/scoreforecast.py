"""Score a rate map against later events."""

from __future__ import annotations

from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class ScoreForecast(Algorithm):
    title, topic, keywords = (
        tr("Score a rate map"),
        "space",
        "forecast,csep,information gain,molchan,n-test,s-test,skor",
    )
    does = tr("Measures how well a rate map foretold a set of earthquakes, against another map or an even one.")
    when = tr(
        "To choose between maps. Use only events that the maps have not seen, or the sharpest map always wins. The "
        "number test needs the magnitudes and depths for which the map was made."
    )
    reading = tr(
        "A gain of one bit an event means that the events' places were twice as likely on this map as on the "
        "baseline. If its interval holds 0, neither is shown to be better."
    )
    figures = {"GAIN_BITS": tr("Gain (bits an event)"), "AREA_SKILL": tr("Area skill")}

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            p.raster("FORECAST", tr("Rate map"), optional=False),
            p.raster("BASELINE", tr("Baseline (blank: an even map)")),
            sets.min_mag(),
            *p.advanced(
                p.number("FLOOR", tr("Share of an even map mixed into each"), 0.01, 0, 0.5),
                p.integer("SIMULATIONS", tr("Simulations for the spatial test"), 1000, 0, 100_000),
                sets.seed(),
            ),
            *sets.filters(with_min_mag=False),
            p.vector_output("OUTPUT", tr("Events with their gain"), p.POINTS, optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin.legacy import open_raster, read_events, read_raster
        from ..plugin.results.scores import write_score
        from ..seismology.spatial.scoring import score_forecast

        events = read_events(job, required=("time",))
        catalog, observation = events.select()
        forecast, baseline = open_raster(job, "FORECAST"), read_raster(job, "BASELINE")
        choices = job.number("FLOOR"), job.integer("SIMULATIONS"), job.integer("SEED")
        write_score(
            job, score_forecast(catalog, observation, forecast, baseline, *choices, job.progress), events, observation
        )


ALGORITHM = ScoreForecast
