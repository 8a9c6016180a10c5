"""A rate map from smoothed epicentres."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class SmoothSeismicity(Algorithm):
    title, topic, keywords = tr("Smooth seismicity"), "space", "kernel density,heatmap,forecast,adaptive,rate,laju"
    does = tr(
        "Maps the rate of earthquakes by spreading each one over its surroundings. The widths and weights are those "
        "with which the earlier events best forecast the later ones."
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
        from ..plugin import inputs, outputs

        rates = sr.smooth_seismicity(
            inputs.events(job),
            inputs.covariates(job),
            method=job.choice("METHOD"),
            rank=job.integer("NEIGHBOUR") or None,
            bandwidth_km=job.optional("BANDWIDTH"),
            **inputs.area(job),
            selection=inputs.selection(job),
            progress=job.progress.part(0.05, 0.95),
        )
        outputs.raster(job, "OUTPUT", rates.to_raster())
        outputs.documents(job, rates)
        job.set_figures(N=rates.smoothed.n, RATE=rates.annual_rate)


ALGORITHM = SmoothSeismicity
