"""A quadtree grid that is finer where there are more events."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class AdaptiveGrid(Algorithm):
    title, topic, keywords = tr("Create an adaptive grid"), "grids", "quadtree,cells,zones,kisi"
    does = tr("Quarters cells until each holds few enough events, or would become too small.")
    when = tr("When equal cells leave some zones nearly empty and others crowded.")
    reading = tr("Cells differ in size, so compare their rates per area, not their counts.")
    figures = {"CELLS": tr("Cells")}

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            sets.extent(optional=True),
            p.integer("MAX_EVENTS", tr("Most events in a cell"), 500, 1),
            p.number("MIN_SIZE", tr("Smallest cell (CRS units; blank: automatic)"), None, 0),
            *p.advanced(sets.crs()),
            *sets.filters(),
            p.vector_output("OUTPUT", tr("Adaptive grid"), p.POLYGONS),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        grid = sr.adaptive_grid(
            inputs.events(job),
            job.integer("MAX_EVENTS"),
            min_size=job.optional("MIN_SIZE"),
            selection=inputs.selection(job),
            progress=job.progress.part(0.1, 0.8),
            **inputs.area(job),
        )
        outputs.vector(job, "OUTPUT", grid)
        job.set_figures(CELLS=len(grid))


ALGORITHM = AdaptiveGrid
