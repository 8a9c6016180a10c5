"""Point sources for hazard, from a catalogue."""

from __future__ import annotations

from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class BuildSources(Algorithm):
    title, topic, keywords = tr("Build hazard sources"), "hazard", "psha,gridded,background,smoothed,sumber"
    does = tr(
        "Smooths a catalogue into point sources for the crust, the subduction interface and the slab. Depth sorts "
        "out the slab, and trench lines the interface."
    )
    when = tr(
        "Before a hazard map or curves. Give it main shocks only, from Decluster, and an extent that reaches some "
        "hundreds of kilometres beyond your sites."
    )
    reading = tr(
        "Each point has a Gutenberg-Richter law, with a for one year. A short catalogue knows nothing of a locked "
        "fault or megathrust: add those as fault sources."
    )
    figures = {"SOURCES": tr("Point sources"), "MC": tr("Magnitude of completeness")}

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            sets.trenches(),
            sets.extent(optional=True),
            sets.pixel_size(),
            p.number("MMAX", tr("Largest magnitude (blank: by regime)"), None, 3, 10),
            *p.advanced(
                p.number("MMIN", tr("Smallest magnitude of the sources"), 5, 3, 9),
                p.number("MC", tr("Magnitude of completeness (blank: automatic)"), None, -2, 9),
                sets.crs(),
            ),
            *sets.filters(),
            p.vector_output("OUTPUT", tr("Point sources"), p.POINTS),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin.legacy import read_events, read_extent, read_geology, read_grid, write_vector
        from ..plugin.results.sources import source_features
        from ..seismology.quality.under_recording import warn_of_early_mc
        from ..seismology.sources.building import MAX_SOURCE_PIXELS, SourceSettings, build_sources

        catalog, observation = read_events(job).for_binning().select(from_mc=True)
        grid = read_grid(job, read_extent(job, catalog), 100_000, MAX_SOURCE_PIXELS)
        settings = SourceSettings(job.optional("MC"), job.number("MMIN"), job.optional("MMAX"))
        trenches = read_geology(job).get("subduction")
        built = build_sources(catalog, observation.years, grid, trenches, settings, job.progress.part(0.1, 0.8))
        inside = catalog[grid.pixel_of(catalog.lon, catalog.lat) >= 0]
        warn_of_early_mc(inside, observation, built.mc, job.progress)
        write_vector(job, "OUTPUT", *source_features(built.sources, job.simulated))
        job.set_figures(SOURCES=len(built.sources), MC=built.mc)


ALGORITHM = BuildSources
