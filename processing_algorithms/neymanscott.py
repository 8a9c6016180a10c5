"""The inhomogeneous Neyman-Scott process."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class NeymanScott(Algorithm):
    title, topic = tr("Neyman-Scott cluster model"), "space"
    keywords = "thomas,cox,kppm,spatstat,intensity,point process,covariates,klaster"
    does = tr(
        "Fits a rate that is log-linear in covariates, such as distances to geology, with clusters of events about "
        "unseen parents. The window is where all covariates have data, cut by the study area."
    )
    when = tr(
        "To learn how geology goes with the rate of earthquakes. Set a smallest magnitude at which the catalogue is "
        "complete. Minimum contrast fails where a few events lie far from the rest. For a forecast, Smooth "
        "seismicity does better."
    )
    reading = tr(
        "The map is the trend, in events a year per 10,000 km\u00b2. Bands 2 and 3 are its 95 % limits. Slopes are "
        "per unit of each covariate, and their errors allow for clustering. Kappa is the density of parents, and the "
        "scale is the spread of a cluster."
    )
    figures = {"N": tr("Events"), "KAPPA_PER_KM2": tr("Parents per km\u00b2"), "SCALE_KM": tr("Cluster scale (km)")}

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            p.rasters("COVARIATES", tr("Covariates (each band is one)")),
            sets.window(),
            sets.min_mag(),
            p.choice("KERNEL", tr("Cluster shape"), ["Thomas", "Cauchy", "Matern"]),
            p.flag("SELECT", tr("Drop covariates that are not significant at 5 %")),
            *p.advanced(
                p.choice(
                    "METHOD", tr("Method"), [tr("Composite likelihood"), tr("Palm likelihood"), tr("Minimum contrast")]
                ),
                p.number("RMAX", tr("Greatest pair distance (km; blank: up to 100)"), None, 0, 1000),
                p.integer("SIMULATIONS", tr("Simulations for the envelope"), 39, 0, 9999),
                sets.seed(),
                sets.scheduler(),
            ),
            *sets.filters(with_min_mag=False),
            p.raster_output("OUTPUT", tr("Fitted rate")),
            p.raster_output("RESIDUALS", tr("Residual rate"), optional=True),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        model = sr.neyman_scott(
            inputs.events(job),
            inputs.covariates(job),
            inputs.layer(job, "WINDOW"),
            kernel=job.choice("KERNEL"),
            method=job.choice("METHOD"),
            rmax_km=job.optional("RMAX"),
            select=job.flag("SELECT"),
            simulations=inputs.envelope_simulations(job),
            selection=inputs.selection(job),
            progress=job.progress.part(0, 0.9),
        )
        outputs.raster(job, "OUTPUT", model.to_raster())
        outputs.raster(job, "RESIDUALS", model.residuals)
        outputs.documents(job, model)
        clusters = model.fit.clusters
        job.set_figures(N=len(model.fit.events), KAPPA_PER_KM2=clusters.kappa_per_km2, SCALE_KM=clusters.scale_km)


ALGORITHM = NeymanScott
