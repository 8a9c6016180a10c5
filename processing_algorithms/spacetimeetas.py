"""The ETAS model in space and time."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..plugin.sections import Section


class SpaceTimeEtas(Algorithm):
    title, topic = tr("Space-time ETAS model"), "time"
    keywords = "epidemic,omori,aftershocks,background,forecast,stochastic declustering,prakiraan"
    does = tr(
        "Fits a background rate plus aftershocks that fade with time and distance. It maps the background, and gives "
        "each event its chance of belonging to it."
    )
    when = tr(
        "To make the model for an aftershock forecast or a simulation, or to see where earthquakes arise by "
        "themselves. Do not decluster. Events before the start, or just outside the study area, trigger but are not "
        "fitted. To score the model on later events, set an end and an end of the test."
    )
    reading = tr(
        "The map is in events a year per 10,000 km\u00b2, without aftershocks. The "
        "branching ratio is the mean number of events that each one triggers directly. Scores are log-likelihoods an "
        "event, and higher is better. The summary is the saved model."
    )
    figures = {
        "N": tr("Events"),
        "BRANCHING_RATIO": tr("Branching ratio"),
        "TEMPORAL_SCORE": tr("Score in time"),
        "SPATIAL_SCORE": tr("Score in space"),
    }

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            p.explained(sets.min_mag(), tr("If blank, the magnitude of completeness is found.")),
            sets.window(),
            sets.extent(optional=True),
            p.choice("MODEL", tr("Model"), [tr("Best"), tr("Plain")]),
            *sets.filters(with_min_mag=False),
            *p.advanced(p.moment("TEST_END", tr("End of the test (UTC, excluded)")), section=Section.EVENTS),
            sets.suspects(),
            sets.pixel_size(),
            sets.crs(),
            p.vector_output("OUTPUT", tr("Events with their chance of being background"), p.POINTS),
            p.raster_output("BACKGROUND", tr("Background rate"), optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        fit = sr.space_time_etas(
            inputs.events(job, every_field=True),
            inputs.layer(job, "WINDOW"),
            model=job.choice("MODEL"),
            test_end=inputs.moment(job, "TEST_END"),
            suspects=job.choice("SUSPECTS"),
            **inputs.area(job),
            selection=inputs.selection(job),
            progress=job.progress.part(0.05, 0.9),
        )
        outputs.vector(job, "OUTPUT", fit)
        if fit.is_stable and job.given("BACKGROUND"):
            outputs.raster(job, "BACKGROUND", fit.to_raster())
        outputs.documents(job, fit)
        job.set_figures(
            N=len(fit.events),
            BRANCHING_RATIO=fit.branching_ratio,
            TEMPORAL_SCORE=fit.test.temporal if fit.test else float("nan"),
            SPATIAL_SCORE=fit.test.spatial if fit.test else float("nan"),
        )


ALGORITHM = SpaceTimeEtas
