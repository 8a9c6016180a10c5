"""The distribution of the largest magnitude in each month, quarter or year."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class ExtremeValues(Algorithm):
    title, topic = tr("Extreme magnitudes"), "magnitudes"
    keywords = "gev,gumbel,return level,block maxima,upper bound,nilai ekstrem"
    does = tr(
        "Fits the generalised extreme value distribution to the largest magnitude of each calendar block, and "
        "gives the magnitude to be expected once in a return period."
    )
    when = tr(
        "When only the large events can be trusted. Give it the outages: a block in one is skipped, while any "
        "other empty block is censored below Mc. Skipping all empty blocks makes levels too high."
    )
    reading = tr(
        "A negative xi implies an upper bound, but short records put it below earthquakes that have happened: read "
        "its interval, where a NULL upper limit means none. A small ks_p rejects the fit."
    )
    figures = {"ZONES_FITTED": tr("Zones with a fit"), "LEVEL": tr("Highest return level on the map")}

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            sets.zones(),
            p.choice("BLOCK", tr("Block"), [tr("Month"), tr("Quarter"), tr("Year")], 2),
            p.choice("METHOD", tr("Method"), [tr("Maximum likelihood"), tr("Weighted moments"), "Gumbel"]),
            p.text("RETURN_PERIODS", tr("Return periods (years)"), "10,50,100"),
            *p.advanced(
                p.choice("EMPTY_BLOCKS", tr("Empty blocks"), [tr("Censor"), tr("Skip")]),
                p.number("MC", tr("Magnitude of completeness (blank: automatic)"), None, -2, 9),
                p.integer("MIN_BLOCKS", tr("Fewest blocks with a maximum"), 10, 4),
                p.text("BAND_EDGES", tr("Edges of the magnitude bands"), "4,4.5,5,5.5,6,6.5,7,7.5"),
                p.integer("SIMULATIONS", tr("Bootstrap resamples (blank: automatic; 0: none)"), None, 0, 10_000),
                sets.seed(),
            ),
            *sets.filters(),
            p.vector_output("OUTPUT", tr("Return levels"), p.POLYGONS),
            p.vector_output("BANDS", tr("Probabilities of the bands"), p.TABLE, optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        found = sr.extreme_values(
            inputs.events(job),
            inputs.layer(job, "ZONES"),
            settings=inputs.extreme_settings(job),
            selection=inputs.selection(job),
            band_edges=sorted(job.distinct_numbers("BAND_EDGES")),
            progress=job.progress.part(0.1, 0.9),
        )
        outputs.vector(job, "OUTPUT", found)
        if job.given("BANDS"):
            outputs.vector(job, "BANDS", found.bands())
        outputs.documents(job, found)
        job.set_figures(ZONES_FITTED=found.fit.fitted.sum(), LEVEL=found.highest_level)


ALGORITHM = ExtremeValues
