"""A grid of rectangles or hexagons."""

from __future__ import annotations

from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class CreateGrid(Algorithm):
    title, topic, keywords = tr("Create a grid"), "grids", "cells,zones,hexagon,fishnet,kisi"
    does = tr("Covers an extent with rectangles or hexagons, numbered by rows from the north-west.")
    when = tr("To make zones for the per-zone fits. A mask, such as provinces, keeps only the cells that touch it.")
    reading = tr("Cells keep their numbers under a mask. Areas are true square kilometres in any CRS.")
    figures = {"CELLS": tr("Cells")}

    def declare(self) -> Parameters:
        return [
            sets.extent(),
            p.number("CELL_WIDTH", tr("Cell width (CRS units; blank: automatic)"), None, 0),
            p.number("CELL_HEIGHT", tr("Cell height (CRS units; blank: as the width)"), None, 0),
            p.choice("SHAPE", tr("Shape"), [tr("Rectangle"), tr("Hexagon")]),
            p.layer("MASK", tr("Keep only cells that touch"), p.ANY_GEOMETRY, optional=True),
            *p.advanced(sets.crs()),
            p.vector_output("OUTPUT", tr("Grid"), p.POLYGONS),
        ]

    def execute(self, job: Job) -> None:
        import numpy as np

        from ..plugin.legacy import of_cells, read_extent, touching, write_vector
        from ..plugin.results.grids import cell_columns
        from ..seismology.figures.legends import Plain
        from ..seismology.geo.cells import Cells, hexagons, rectangles

        extent = read_extent(job)
        sizes = [size for name in ("CELL_WIDTH", "CELL_HEIGHT") if (size := job.optional(name)) is not None]
        sizes = sizes or [extent.nice_size(300)]
        cells = (rectangles, hexagons)[job.choice("SHAPE")](extent, sizes[0], sizes[-1])
        kept = touching(job, cells) if job.given("MASK") else np.arange(len(cells))
        cells = Cells(cells.rings[kept], cells.projection)
        write_vector(job, "OUTPUT", of_cells(cells, cell_columns(cells, kept, job.progress.part(0.5, 0.8))), Plain())
        job.set_figures(CELLS=len(cells))


ALGORITHM = CreateGrid
