"""A Neyman-Scott fit in words, a table and histograms."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ...seismology.figures import plots
from ...seismology.figures.legends import round_number
from ...seismology.reports.page import Page, interval_text
from ...seismology.spatial.cluster_fit import OK
from ...seismology.spatial.neyman_scott import SIGNIFICANCE, NeymanScott
from ..i18n import tr
from .grids import DISTANCES


def describe_clusters(page: Page, fit: NeymanScott, years: float) -> None:
    trend, clusters = fit.trend, fit.clusters
    if fit.window.covariates.names:
        page.figure(_histograms(fit), tr("Each covariate at the events (bars), and over the whole window (line)."))
    rows = zip(trend.names, trend.coefficients, fit.standard_errors, map(interval_text, *fit.intervals), fit.p_values)
    page.table([tr("Term"), tr("Estimate"), tr("Standard error"), tr("95 % interval"), "p"], rows)
    sentences = [_effect(fit, at) for at in range(1, len(trend.names))]
    sentences.append(tr("The intercept is the log of the events per km\u00b2 in all {years:.1f} years.", years=years))
    if clusters.status == OK:
        inflation = fit.standard_errors / np.sqrt(np.diag(trend.covariance()))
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


def _effect(fit: NeymanScott, at: int) -> str:
    """A distance is read per 100 km, and anything else per standard deviation."""
    name, slope = fit.trend.names[at], fit.trend.coefficients[at]
    kind = next((kind for kind in DISTANCES if kind in name.lower()), None)
    if fit.p_values[at] > SIGNIFICANCE:
        return tr("{name}: no effect is shown at the 5 % level.", name=DISTANCES[kind] if kind else name)
    step = 100.0 if kind else float(f"{1 / fit.trend.to_raw[at, at]:.1g}")
    times = round_number(float(np.exp(min(abs(slope) * step, 700))), 2)
    if kind:
        closer = tr(
            "{name}: the rate is {times} times higher for each 100 km closer.", name=DISTANCES[kind], times=times
        )
        return (
            closer
            if slope < 0
            else tr(
                "{name}: the rate is {times} times higher for each 100 km farther.", name=DISTANCES[kind], times=times
            )
        )
    return tr(
        "{name}: the rate is {times} times higher for each change of {step:+g}.",
        name=name,
        times=times,
        step=step * np.sign(slope),
    )


def _histograms(fit: NeymanScott) -> Figure:
    raster, inside = fit.window.covariates, fit.window.inside
    figure, panels = plots.panels(len(raster.names), 3, 2.4)
    for plot, name, values, at_events in zip(
        panels, raster.names, raster.values, raster.sample(fit.events.lon, fit.events.lat)
    ):
        edges = np.linspace(values[inside].min(), values[inside].max(), 41)
        plot.hist(at_events, edges, color=plots.BLUE)
        area = np.histogram(values[inside], edges, weights=fit.window.area_km2[inside])[0]
        plots.stairs(plot, area / area.sum() * len(at_events), edges, color=plots.ORANGE)
        plots.label(plot, f"{DISTANCES[name]} (km)" if name in DISTANCES else name, tr("Events"))
    return figure
