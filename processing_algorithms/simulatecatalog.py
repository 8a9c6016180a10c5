"""Simulate a catalogue from a saved fit."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterFile

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class SimulateCatalog(Algorithm):
    title, topic, keywords = tr("Simulate a catalogue"), "catalog", "synthetic,stochastic,monte carlo,simulasi"
    does = tr(
        "Draws a catalogue from the summary of a Neyman-Scott, smoothing, Hawkes, ETAS or space-time ETAS fit. The "
        "same seed gives the same events."
    )
    when = tr("To see what a model looks like beside the real events, or to test a method where the truth is known.")
    reading = tr(
        "A model in space gives events evenly spread in time, and a model in time puts them all at one place. "
        "Space-time ETAS clusters them in both. Magnitudes follow the fitted events' b-value. Maps made from the layer "
        "are marked as simulated."
    )
    figures = {"EVENTS": tr("Events")}

    def declare(self) -> Parameters:
        return [
            QgsProcessingParameterFile("MODEL", tr("Summary of a fit (JSON)"), extension="json"),
            p.number("YEARS", tr("Years to simulate (blank: those of the fit)"), None, 0.001, 5000),
            sets.seed(),
            p.vector_output("OUTPUT", tr("Simulated earthquakes"), p.POINTS),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        events = sr.simulate_catalog(
            job.text("MODEL"),
            job.optional("YEARS"),
            job.integer("SEED"),
            job.progress.part(0, 0.5),
            read_crs=inputs.crs_reader(job),
        )
        outputs.vector(job, "OUTPUT", events)
        job.set_figures(EVENTS=len(events))


ALGORITHM = SimulateCatalog
