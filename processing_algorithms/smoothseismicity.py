"""A rate map from smoothed epicentres."""

from __future__ import annotations

from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class SmoothSeismicity(Algorithm):
    title, topic, keywords = tr("Smooth seismicity"), "space", "kernel density,heatmap,forecast,adaptive,rate,laju"
    does = tr(
        "Maps the rate of earthquakes by spreading each one over its surroundings. The widths and weights are those "
        "with which the earlier events best foretell the later ones."
    )
    when = tr(
        "For the best guess at where the next earthquakes will be. Set a smallest magnitude at which the catalogue "
        "is complete, or the map shows where the instruments are. Do not decluster: the blend allows for aftershocks."
    )
    reading = tr("Values are events a year per 10,000 km\u00b2, of the magnitudes and depths that you kept.")
    figures = {"N": tr("Events"), "RATE": tr("Total annual rate")}

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            sets.extent(optional=True),
            sets.pixel_size(),
            sets.min_mag(),
            p.choice("METHOD", tr("Method"), [tr("Best blend"), tr("Adaptive"), tr("Fixed")]),
            p.rasters("COVARIATES", tr("Covariates (each band is one)")),
            *p.advanced(
                p.integer("NEIGHBOUR", tr("Adaptive: neighbour that sets the width (blank: learned)"), None, 1, 200),
                p.number("BANDWIDTH", tr("Fixed: standard deviation (km; blank: learned)"), None, 0.01, 2000),
                sets.crs(),
            ),
            *sets.filters(with_min_mag=False),
            p.raster_output("OUTPUT", tr("Earthquake rate")),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin.inputs.windows import read_map_window
        from ..plugin.legacy import read_covariates, read_events
        from ..plugin.results.smoothing import write_smoothed
        from ..seismology.spatial.smoothing.learning import smooth
        from ..seismology.spatial.smoothing.settings import SmoothingMethod, SmoothingSettings, not_used

        catalog, observation = read_events(job).select()
        method = SmoothingMethod(job.choice("METHOD"))
        for name, owner in zip(("COVARIATES", "NEIGHBOUR", "BANDWIDTH"), SmoothingMethod):
            if job.given(name) and method != owner:
                job.warn(not_used(f"{{{name}}}", owner))
        rank = job.integer("NEIGHBOUR") or None if method == SmoothingMethod.ADAPTIVE else None
        settings = SmoothingSettings(
            method, rank, job.optional("BANDWIDTH") if method == SmoothingMethod.FIXED else None
        )
        window = read_map_window(job, catalog, read_covariates(job) if method == SmoothingMethod.BLEND else None)
        write_smoothed(job, smooth(catalog, window, settings, job.progress.part(0.05, 0.95)), catalog, observation)


ALGORITHM = SmoothSeismicity
