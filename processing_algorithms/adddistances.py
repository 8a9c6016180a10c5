"""Distances to geology, as fields of a point layer."""

from __future__ import annotations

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
        import numpy as np

        from ..plugin.legacy import copied, open_layer, read_geology, write_vector
        from ..plugin.results.grids import DISTANCES, distance_classes
        from ..seismology.figures.legends import Graduated
        from ..seismology.geo.distance import DistanceIndex
        from ..seismology.tables.fields import Column

        geology, layer, columns = read_geology(job, at_least_one=True), open_layer(job, "INPUT"), []
        with layer.blamed():
            lon, lat = layer.positions()
        if unplaced := int(np.isnan(lon + lat).sum()):
            job.warn(f"{layer.label}: {unplaced:,} rows have no position, so their distances are NULL.")
        for kind in job.progress.each(list(geology)):
            km = DistanceIndex(geology[kind], job.progress).distance_km(lon, lat, job.progress.quiet())
            columns.append(Column(f"{kind}_km", km, f"{DISTANCES[kind]} (km)"))
        style = Graduated(columns[0].name, distance_classes(next(iter(geology)), columns[0].values))
        write_vector(job, "OUTPUT", copied(layer, columns, places=(lon, lat)), style)


ALGORITHM = AddDistances
