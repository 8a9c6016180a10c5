"""The distribution of the largest magnitude in each month, quarter or year."""

from __future__ import annotations

from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job

MONTHS = (1, 3, 12)
USUAL_SIMULATIONS, FEWEST_SIMULATIONS, ALL_SIMULATIONS = 999, 79, 200_000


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
        from ..plugin.inputs.events import read_events
        from ..plugin.inputs.zones import read_zones
        from ..plugin.results.extremes import ZoneExtremes, write_extremes
        from ..seismology.extremes.blocks import to_whole_blocks
        from ..seismology.extremes.fitting import OK, Method, assess, fit_gev
        from ..seismology.extremes.zones import zone_maxima
        from ..seismology.quality.under_recording import warn_of_early_mc

        years, months = job.distinct_numbers("RETURN_PERIODS"), MONTHS[job.choice("BLOCK")]
        catalog, observation = read_events(job).select(from_mc=True)
        observation = to_whole_blocks(observation, len(catalog), months, not job.given("START"), not job.given("END"))
        zones, censor, mc = read_zones(job, catalog), job.choice("EMPTY_BLOCKS") == 0, job.optional("MC")
        mc = job.optional("MIN_MAG") if mc is None else mc
        maxima = zone_maxima(catalog, observation, zones.members, months, censor, mc, job.progress)
        warn_of_early_mc(catalog, observation, maxima.least, job.progress, zones.members)
        fit = fit_gev(
            maxima.samples,
            Method(job.choice("METHOD")),
            job.integer("MIN_BLOCKS"),
            job.progress.part(0.2, 0.3),
            maxima.largest,
        )
        count = max(min(USUAL_SIMULATIONS, ALL_SIMULATIONS // (1 + int((fit.status == OK).sum()))), FEWEST_SIMULATIONS)
        count = job.integer("SIMULATIONS") if job.given("SIMULATIONS") else count
        job.info(f"The bootstrap has {count:,} resamples.")
        sure = assess(
            fit, years, 12 // months, maxima.floor, maxima.step, count, job.integer("SEED"), job.progress.part(0.3, 0.9)
        )
        write_extremes(job, ZoneExtremes(zones, maxima, fit, sure, years, 12 // months), observation)


ALGORITHM = ExtremeValues
