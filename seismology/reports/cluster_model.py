"""A Neyman-Scott fit in maps, words, tables and histograms."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core.messages import Message, shown, tr
from ..figures import plots
from ..figures.context import DISTANCES
from ..figures.legends import round_number
from ..io.saved_models import spatial_model
from ..spatial.cluster_fit import OK, Clusters
from ..spatial.neyman_scott import SIGNIFICANCE, NeymanScott
from ..spatial.rate_maps import ClusterModel
from .page import Page, interval_text
from .point_pattern import describe_envelope

ALGORITHM = "neymanscott"
TITLE = Message("Neyman-Scott cluster model")


def summary(model: ClusterModel) -> dict[str, Any]:
    fit = model.fit
    return {
        "n": len(fit.events),
        "status": fit.clusters.status,
        "kernel": fit.clusters.kernel.name.lower(),
        "kappa_per_km2": fit.clusters.kappa_per_km2,
        "scale_km": fit.clusters.scale_km,
        "parents": fit.parents,
        "mean_cluster_size": fit.mean_cluster_size,
        "rmax_km": fit.pairs.edges_km[-1],
        "coefficients": fit.to_frame().to_dict("index"),
        "kernels": {
            rival.kernel.name.lower(): {
                key: getattr(rival, key) for key in ("status", "kappa_per_km2", "scale_km", "gain")
            }
            for rival in model.rival_kernels
        },
        "envelope_p": None if model.envelope is None else model.envelope.p_value,
        "model": spatial_model(fit.process, fit.events),
    }


def describe(page: Page, model: ClusterModel) -> None:
    rates = model.to_raster()
    page.figure(rates.plot(), rates.classes().title)
    describe_clusters(page, model.fit, model.observation.years)
    page.heading(tr("Checks"))
    _compare_kernels(page, model.rival_kernels)
    if model.envelope is not None:
        describe_envelope(page, model.envelope)
    page.figure(
        model.residuals.plot(),
        tr("Red: more events than the trend gives. Both are smoothed over {km:.0f} km.", km=model.residual_width_km),
    )


def describe_clusters(page: Page, fit: NeymanScott, years: float) -> None:
    trend = fit.trend
    clusters = fit.clusters
    if fit.window.covariates.names:
        page.figure(_histograms(fit), tr("Each covariate at the events (bars), and over the whole window (line)."))
    terms = [Message("Intercept"), *(DISTANCES.get(name, name) for name in trend.names[1:])]
    rows = zip(terms, trend.coefficients, fit.standard_errors, map(interval_text, *fit.intervals), fit.p_values)
    page.table([tr("Term"), tr("Estimate"), tr("Standard error"), tr("95 % interval"), "p"], rows)
    sentences = [_effect(fit, at) for at in range(1, len(trend.names))]
    sentences.append(tr("The intercept is the log of the events per km\u00b2 in all {years:.1f} years.", years=years))
    if clusters.status == OK:
        inflation = fit.standard_errors / fit.poisson_standard_errors
        sentences += [
            tr(
                "The {count} events come from about {parents} parents, in clusters of {size} on average. Half of a "
                "cluster lies within {km} km of its parent.",
                count=len(fit.events),
                parents=round_number(fit.parents, 2),
                size=round_number(fit.mean_cluster_size, 2),
                km=round_number(float(clusters.kernel.radius_km(0.5, clusters.scale_km)), 2),
            ),
            tr(
                "Clustering makes the standard errors {times:.1f} times those of a Poisson process.",
                times=inflation.mean(),
            ),
        ]
    page.bullets(sentences)


def _compare_kernels(page: Page, rivals: list[Clusters]) -> None:
    header = [
        tr("Cluster shape"),
        tr("Parents per km\u00b2"),
        tr("Cluster scale (km)"),
        tr("Gain in log composite likelihood"),
        tr("Status"),
    ]
    rows = ([each.kernel.name.title(), each.kappa_per_km2, each.scale_km, each.gain, each.status] for each in rivals)
    page.table(header, rows)
    page.paragraph(
        tr("The shape with the highest gain fits best. Pairs are not independent, so small differences mean little.")
    )


def _effect(fit: NeymanScott, term: int) -> str:
    """A distance is read per 100 km, and anything else per standard deviation."""
    name = fit.trend.names[term]
    slope = fit.trend.coefficients[term]
    distance = next((title for kind, title in DISTANCES.items() if kind in name.lower()), None)
    if fit.p_values[term] > SIGNIFICANCE:
        return tr("{name}: no effect is shown at the 5 % level.", name=distance or name)
    step = 100.0 if distance else float(f"{1 / fit.trend.to_raw[term, term]:.1g}")
    times = round_number(float(np.exp(min(abs(slope) * step, 700))), 2)
    if distance is None:
        rise = step * np.sign(slope)
        return tr(
            "{name}: the rate is {times} times higher for each change of {step:+g}.", name=name, times=times, step=rise
        )
    if slope < 0:
        return tr("{name}: the rate is {times} times higher for each 100 km closer.", name=distance, times=times)
    return tr("{name}: the rate is {times} times higher for each 100 km farther.", name=distance, times=times)


def _histograms(fit: NeymanScott) -> Any:
    raster = fit.window.covariates
    inside = fit.window.inside
    sampled = raster.sample(fit.events.lon, fit.events.lat)
    figure, panels = plots.panels(len(raster.names), columns=3, height=2.4)
    for plot, name, in_window, at_events in zip(panels, raster.names, raster.values[:, inside], sampled):
        edges = np.linspace(in_window.min(), in_window.max(), 41)
        plot.hist(at_events, edges, color=plots.BLUE)
        area, _ = np.histogram(in_window, edges, weights=fit.window.area_km2[inside])
        plots.stairs(plot, area / area.sum() * len(at_events), edges, color=plots.ORANGE)
        plots.label(plot, f"{shown(DISTANCES[name])} (km)" if name in DISTANCES else name, tr("Events"))
    return figure
