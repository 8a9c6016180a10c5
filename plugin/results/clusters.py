"""A Neyman-Scott fit as a map, a summary and a report."""

from __future__ import annotations

from ...seismology.catalog.observation import Observation
from ...seismology.geo.raster import Raster
from ...seismology.spatial.neyman_scott import NeymanScott
from ..i18n import tr
from ..job import Job
from ..outputs.documents import write_report, write_summary
from ..outputs.rasters import write_raster
from ..reports.maps import Backdrop, raster_map
from ..reports.page import Page
from .rates import rate_classes


def write_clusters(job: Job, fit: NeymanScott, observation: Observation) -> None:
    rates, clusters = fit.rate_map(observation.years), fit.clusters
    classes = rate_classes(rates, fit.events.mag.min())
    write_raster(job, "OUTPUT", Raster(fit.window.grid, rates[None], ("rate",)), lambda _: classes)

    def fill(page: Page) -> None:
        page.figure(raster_map(fit.window.grid, rates, classes, Backdrop(job.simulated)), classes.title)
        describe_clusters(page, fit)

    write_report(job, fill)
    terms = zip(fit.trend.names, fit.trend.coefficients, fit.standard_errors)
    summary = {
        "n": len(fit.events),
        "status": clusters.status,
        "kappa_per_km2": clusters.kappa_per_km2,
        "scale_km": clusters.scale_km,
        "coefficients": {name: {"estimate": estimate, "se": se} for name, estimate, se in terms},
    }
    write_summary(job, summary, observation)
    job.set_figures(N=len(fit.events), KAPPA_PER_KM2=clusters.kappa_per_km2, SCALE_KM=clusters.scale_km)


def describe_clusters(page: Page, fit: NeymanScott) -> None:
    page.table(
        [tr("Term"), tr("Estimate"), tr("Standard error")],
        zip(fit.trend.names, fit.trend.coefficients, fit.standard_errors),
    )
