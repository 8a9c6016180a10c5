"""The bundled sample, as layers."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class LoadSample(Algorithm):
    title, topic, keywords = tr("Load the sample data"), "seismorisk", "example,demo,tutorial,simulated,contoh"
    does = tr(
        "Adds a simulated Sumatra-like catalogue of twenty years, schematic faults and a trench with their rates, "
        "volcanoes, and invented towns and districts."
    )
    when = tr("To try the other algorithms before you have data. Give the six layers to Make risk maps.")
    reading = tr(
        "Nothing in it was observed, so it says nothing about real hazard. Maps and reports made from the catalogue "
        "are marked as simulated."
    )
    figures = {"EVENTS": tr("Events"), "REJECTED_ROWS": tr("Rejected rows")}

    def declare(self) -> Parameters:
        return [
            p.vector_output("OUTPUT", tr("Simulated earthquakes"), p.POINTS),
            p.vector_output("FAULTS", tr("Schematic faults"), p.LINES),
            p.vector_output("SUBDUCTION", tr("Schematic trench"), p.LINES),
            p.vector_output("VOLCANOES", tr("Schematic volcanoes"), p.POINTS),
            p.vector_output("CITIES", tr("Simulated towns"), p.POINTS, optional=True, by_default=True),
            p.vector_output("DISTRICTS", tr("Simulated districts"), p.POLYGONS, optional=True, by_default=True),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import outputs

        sample = sr.load_sample(job.progress.part(0, 0.5))
        outputs.vector(job, "OUTPUT", sample.catalog)
        for name, layer in {**sample.geology_layers(), **sample.place_layers()}.items():
            outputs.vector(job, name.upper(), layer)
        job.set_figures(EVENTS=len(sample.catalog), REJECTED_ROWS=0)


ALGORITHM = LoadSample
