"""Tell main shocks from their foreshocks and aftershocks."""

from __future__ import annotations

from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class Decluster(Algorithm):
    title, topic = tr("Decluster"), "catalog"
    keywords = "aftershocks,mainshocks,gardner-knopoff,uhrhammer,gruenthal,zaliapin,gempa susulan"
    does = tr("Sorts earthquakes into clusters, and marks the largest of each as its main shock.")
    when = tr(
        "Before hazard sources, or any probability that assumes independent events. The windows were made for "
        "California and Europe and ignore depth; the nearest-neighbour method adapts to the catalogue."
    )
    reading = tr(
        "An event on its own is a main shock with a cluster of 1. Removing clusters takes more small events than "
        "large ones, so it lowers b."
    )
    figures = {"EVENTS": tr("Events"), "MAINSHOCK_COUNT": tr("Main shocks")}

    def declare(self) -> Parameters:
        methods = ["Gardner-Knopoff", "Uhrhammer", "Gruenthal", tr("Nearest neighbour")]
        return [
            sets.catalog(),
            p.choice("METHOD", tr("Method"), methods),
            p.number("MAX_DAYS", tr("Longest time window (days; blank: no cap)"), None, 0),
            *p.advanced(
                p.number("FORESHOCKS", tr("Foreshock window, as a share of the aftershock one"), 1, 0, 1), sets.seed()
            ),
            *sets.filters(),
            p.vector_output("OUTPUT", tr("Declustered earthquakes"), p.POINTS),
            p.vector_output("MAINSHOCKS", tr("Main shocks"), p.POINTS, optional=True),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin.legacy import read_events, write_vector
        from ..seismology.catalog.declustering.clusters import Method, decluster
        from ..seismology.figures.legends import Categories
        from ..seismology.tables.fields import Column

        events = read_events(job)
        catalog, _ = events.select(for_rates=False)
        choices = Method(job.choice("METHOD")), job.optional("MAX_DAYS"), job.number("FORESHOCKS"), job.integer("SEED")
        found = decluster(catalog, *choices, job.progress.part(0.2, 0.7))
        job.info(f"{found.mainshock.sum():,} of {len(catalog):,} events are main shocks.")
        columns = [
            Column("cluster_id", found.cluster_id, tr("Cluster")),
            Column("mainshock", found.mainshock, tr("Main shock")),
            Column("cluster_size", found.cluster_size, tr("Events in the cluster")),
        ]
        looks = {False: (tr("Foreshock or aftershock"), "#9ecae1"), True: (tr("Main shock"), "#d55e00")}
        style = Categories("mainshock", dict(looks.items()), events.mag_field)
        write_vector(job, "OUTPUT", events.features(catalog, columns), style)
        write_vector(job, "MAINSHOCKS", events.features(catalog, columns, found.mainshock), style)
        job.set_figures(EVENTS=len(catalog), MAINSHOCK_COUNT=found.mainshock.sum())


ALGORITHM = Decluster
