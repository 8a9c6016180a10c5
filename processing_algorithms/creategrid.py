"""A grid of rectangles or hexagons."""

from __future__ import annotations

from .. import seismology as sr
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
        from ..plugin import inputs, outputs

        grid = sr.create_grid(
            cell_width=job.optional("CELL_WIDTH"),
            cell_height=job.optional("CELL_HEIGHT"),
            shape=job.choice("SHAPE"),
            mask=inputs.layer(job, "MASK"),
            progress=job.progress.part(0, 0.8),
            **inputs.area(job),
        )
        outputs.vector(job, "OUTPUT", grid)
        job.set_figures(CELLS=len(grid))


ALGORITHM = CreateGrid
