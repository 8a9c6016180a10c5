"""Distances to geology, as fields of a point layer."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class AddDistances(Algorithm):
    title, topic, keywords = tr("Add distances to points"), "grids", "fault,subduction,volcano,nearest,jarak,sesar"
    does = tr("Gives each point its ground distance to the nearest fault, subduction zone and volcano.")
    when = tr("For histograms or regressions of earthquakes, or of sites, against geology.")
    reading = tr("The new fields are in kilometres. The field of a layer that was left out is not added.")

    def declare(self) -> Parameters:
        return [sets.catalog(), *sets.geology(), p.vector_output("OUTPUT", tr("Points with distances"), p.POINTS)]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        distances = sr.add_distances(inputs.layer(job, "INPUT"), **inputs.geology(job), progress=job.progress)
        outputs.vector(job, "OUTPUT", distances)


ALGORITHM = AddDistances
