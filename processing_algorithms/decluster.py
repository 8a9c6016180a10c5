"""Tell main shocks from their foreshocks and aftershocks."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class Decluster(Algorithm):
    title, topic = tr("Decluster"), "catalog"
    keywords = "aftershocks,mainshocks,gardner-knopoff,uhrhammer,gruenthal,zaliapin,stochastic,gempa susulan"
    does = tr("Sorts earthquakes into clusters, and marks the largest of each as its main shock.")
    when = tr(
        "Before hazard sources, or any probability that assumes independent events. The windows were made for "
        "California and Europe and ignore depth; the nearest-neighbour method adapts to the catalogue. ETAS fits a "
        "model in space and time, and draws each event's parent from it."
    )
    reading = tr(
        "An event on its own is a main shock with a cluster of 1. Removing clusters takes more small events than "
        "large ones, so it lowers b. The field suspect marks events that are probably false: each is a cluster of "
        "its own, and hazard sources leave it out."
    )
    figures = {"EVENTS": tr("Events"), "MAINSHOCK_COUNT": tr("Main shocks")}

    def declare(self) -> Parameters:
        methods = ["Gardner-Knopoff", "Uhrhammer", "Gruenthal", tr("Nearest neighbour"), "ETAS"]
        return [
            sets.catalog(),
            p.choice("METHOD", tr("Method"), methods),
            p.number("MAX_DAYS", tr("Longest time window (days; blank: no cap, or 1,000 for ETAS)"), None, 0),
            *p.advanced(
                p.number("FORESHOCKS", tr("Foreshock window, as a share of the aftershock one"), 1, 0, 1), sets.seed()
            ),
            *sets.filters(),
            p.vector_output("OUTPUT", tr("Declustered earthquakes"), p.POINTS),
            p.vector_output("MAINSHOCKS", tr("Main shocks"), p.POINTS, optional=True),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        found = sr.decluster_catalog(
            inputs.events(job, every_field=True),
            job.choice("METHOD"),
            max_days=job.optional("MAX_DAYS"),
            foreshock_share=job.number("FORESHOCKS"),
            seed=job.integer("SEED"),
            selection=inputs.selection(job),
            progress=job.progress.part(0.2, 0.7),
        )
        outputs.vector(job, "OUTPUT", found)
        if job.given("MAINSHOCKS"):
            outputs.vector(job, "MAINSHOCKS", found.main_shock_layer())
        job.set_figures(EVENTS=len(found.catalog), MAINSHOCK_COUNT=found.mainshock.sum())


ALGORITHM = Decluster
