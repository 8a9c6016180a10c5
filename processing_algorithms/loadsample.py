"""The bundled sample, as layers."""

from __future__ import annotations

from ..plugin import parameters as p
from ..plugin.about import RESOURCES
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job

FILES = {"FAULTS": "schematic_faults", "SUBDUCTION": "schematic_trench", "VOLCANOES": "schematic_volcanoes"}


class LoadSample(Algorithm):
    title, topic, keywords = tr("Load the sample data"), "seismorisk", "example,demo,tutorial,simulated,contoh"
    does = tr("Adds a simulated Sumatra-like catalogue of twenty years, with schematic faults, a trench and volcanoes.")
    when = tr("To try the other algorithms before you have data. Give the four layers to Make risk maps.")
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
        ]

    def execute(self, job: Job) -> None:
        from ..plugin.legacy import KINDS, of_file, write_vector
        from ..plugin.results.events import write_imported
        from ..seismology.figures.context import GEOLOGY
        from ..seismology.io.importing import import_catalog

        write_imported(job, import_catalog(RESOURCES / "sample" / "simulated_catalog.csv", progress=job.progress))
        for name, file in FILES.items():
            write_vector(job, name, of_file(RESOURCES / "sample" / f"{file}.geojson"), GEOLOGY[KINDS[name]][1])


ALGORITHM = LoadSample
