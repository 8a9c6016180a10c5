"""A quadtree grid that is finer where there are more events."""

from __future__ import annotations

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
        import numpy as np

        from ..plugin.legacy import of_cells, read_extent, read_positions, write_vector
        from ..plugin.results.grids import cell_columns
        from ..seismology.figures.legends import Plain
        from ..seismology.geo.cells import quadtree
        from ..seismology.tables.fields import Column

        events = read_positions(job)
        extent, smallest = read_extent(job, events), job.optional("MIN_SIZE")
        smallest = min(extent.width, extent.height) / 200 if smallest is None else smallest
        cells, counts = quadtree(extent, events.lon, events.lat, job.integer("MAX_EVENTS"), smallest)
        if outside := len(events) - int(counts.sum()):
            job.info(f"{outside:,} events lie outside the extent.")
        columns = cell_columns(cells, np.arange(len(cells)), job.progress.part(0.5, 0.8))
        write_vector(job, "OUTPUT", of_cells(cells, [*columns, Column("events", counts, tr("Events"))]), Plain())
        job.set_figures(CELLS=len(cells))


ALGORITHM = AdaptiveGrid
