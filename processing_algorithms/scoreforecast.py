"""Score a rate map against later events."""

from __future__ import annotations

from .. import seismology as sr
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
    does = tr("Measures how well a rate map forecast a set of earthquakes, against another map or a uniform one.")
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
            p.raster("BASELINE", tr("Baseline (blank: a uniform map)")),
            sets.min_mag(),
            *p.advanced(
                p.number("FLOOR", tr("Share of a uniform map mixed into each"), 0.01, 0, 0.5),
                p.integer("SIMULATIONS", tr("Simulations for the spatial test"), 1000, 0, 100_000),
                sets.seed(),
            ),
            *sets.filters(with_min_mag=False),
            p.vector_output("OUTPUT", tr("Events with their gain"), p.POINTS, optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        score = sr.score_forecast(
            inputs.events(job, every_field=job.given("OUTPUT")),
            inputs.rate_map(job, "FORECAST"),
            inputs.rate_map(job, "BASELINE"),
            floor=job.number("FLOOR"),
            simulations=job.integer("SIMULATIONS"),
            seed=job.integer("SEED"),
            selection=inputs.selection(job),
            progress=job.progress,
        )
        outputs.vector(job, "OUTPUT", score)
        outputs.documents(job, score)
        job.set_figures(GAIN_BITS=score.gain_bits, AREA_SKILL=score.area_skill)


ALGORITHM = ScoreForecast
