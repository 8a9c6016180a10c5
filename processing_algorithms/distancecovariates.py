"""A raster of distances to geology."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class DistanceCovariates(Algorithm):
    title, topic, keywords = tr("Distance covariates"), "grids", "fault,subduction,volcano,proximity,jarak,sesar"
    does = tr("Maps the ground distance to the nearest fault, subduction zone and volcano. Give at least one layer.")
    when = tr("To make the covariates of a Neyman-Scott fit or of smoothed seismicity.")
    reading = tr(
        "There is a band of kilometres for each layer, and the first is shown. Features outside the extent count, "
        "and the distance inside a polygon is 0."
    )

    def declare(self) -> Parameters:
        return [
            *sets.geology(),
            sets.extent(),
            sets.pixel_size(),
            *p.advanced(sets.crs()),
            p.raster_output("OUTPUT", tr("Distances (km)")),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        distances = sr.distance_covariates(**inputs.area(job), **inputs.geology(job), progress=job.progress)
        outputs.raster(job, "OUTPUT", distances.streamed())


ALGORITHM = DistanceCovariates
