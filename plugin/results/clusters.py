"""A Neyman-Scott fit as maps and a summary."""

from __future__ import annotations

import numpy as np

from ...seismology.catalog.observation import Observation
from ...seismology.core.errors import TooLarge
from ...seismology.figures import plots
from ...seismology.figures.maps import Backdrop, raster_map
from ...seismology.io.saved_models import spatial_model
from ...seismology.reports.page import Page
from ...seismology.spatial.cluster_fit import fit_clusters
from ...seismology.spatial.cluster_kernels import ClusterKernel
from ...seismology.spatial.neyman_scott import NeymanScott
from ...seismology.spatial.residuals import smoothed_residuals
from ..i18n import tr, tr_message
from ..inputs.windows import read_simulations
from ..job import Job
from ..legacy import write_raster, write_report, write_summary
from .clusters_report import describe_clusters
from .patterns import draw_envelope, verdict
from .rates import rate_classes, residual_classes


def write_clusters(job: Job, fit: NeymanScott, observation: Observation) -> None:
    years, clusters = observation.years, fit.clusters
    grid, bands, described = fit.window.grid, fit.rate_bands(years), job.given("REPORT") or job.given("SUMMARY")
    classes, rivals = (
        rate_classes(bands[0], fit.events.mag.min()),
        [fit_clusters(fit.pairs, kernel) for kernel in ClusterKernel],
    )
    write_raster(job, "OUTPUT", fit.window.raster(bands, ("rate", "rate_low", "rate_high")), lambda _: classes)
    width_km = float(np.fmax(2 * clusters.scale_km, np.sqrt(fit.window.area_km2.sum()) / 50))
    residuals = smoothed_residuals(fit.events, fit.window, fit.trend.intensity, width_km, years, job.progress)
    write_raster(job, "RESIDUALS", fit.window.raster(residuals[None], ("residual",)), residual_classes)
    check = None
    if described and job.integer("SIMULATIONS"):
        try:
            check = fit.check(read_simulations(job), job.progress.part(0.3, 0.9))
        except TooLarge as error:
            job.warn(f"There is no envelope. {error}")

    def fill(page: Page) -> None:
        page.figure(raster_map(grid, bands[0], classes, Backdrop(job.simulated)), classes.title)
        describe_clusters(page, fit, years)
        page.heading(tr("Checks"))
        header = [
            tr("Cluster shape"),
            tr("Parents per km\u00b2"),
            tr("Cluster scale (km)"),
            tr("Gain in log composite likelihood"),
        ]
        page.table(
            [*header, tr("Status")],
            ([c.kernel.name.title(), c.kappa_per_km2, c.scale_km, c.gain, tr_message(c.status)] for c in rivals),
        )
        page.paragraph(
            tr(
                "The shape with the highest gain fits best. Pairs are not independent, so small differences mean "
                "little."
            )
        )
        if check is not None:
            figure, [plot] = plots.panels()
            draw_envelope(plot, *check)
            page.figure(figure, verdict(check[1]))
        caption = tr("Red: more events than the trend gives. Both are smoothed over {km:.0f} km.", km=width_km)
        page.figure(raster_map(grid, residuals, residual_classes(residuals), Backdrop(job.simulated)), caption)

    write_report(job, fill)
    terms = zip(
        fit.trend.coefficients,
        fit.standard_errors,
        *fit.intervals,
        fit.p_values,
        np.sqrt(np.diag(fit.trend.covariance())),
    )
    keys = ("estimate", "se", "low", "high", "p", "poisson_se")
    summary = {
        "n": len(fit.events),
        "status": clusters.status,
        "kernel": clusters.kernel.name.lower(),
        "kappa_per_km2": clusters.kappa_per_km2,
        "scale_km": clusters.scale_km,
        "parents": fit.parents,
        "mean_cluster_size": fit.mean_cluster_size,
        "rmax_km": fit.pairs.edges_km[-1],
        "coefficients": {name: dict(zip(keys, term)) for name, term in zip(fit.trend.names, terms)},
        "kernels": {
            c.kernel.name.lower(): {key: getattr(c, key) for key in ("status", "kappa_per_km2", "scale_km", "gain")}
            for c in rivals
        },
        "envelope_p": check and check[1].p_value,
    }
    if job.given("SUMMARY"):
        write_summary(job, {**summary, "model": spatial_model(fit.process, fit.events)}, observation)
    job.set_figures(N=len(fit.events), KAPPA_PER_KM2=clusters.kappa_per_km2, SCALE_KM=clusters.scale_km)
