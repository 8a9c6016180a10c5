"""Tests of a point pattern: is it homogeneous, and is it clustered beyond its intensity?"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_number
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..core.progress import LOGGED, Progress
from ..figures import plots
from ..figures.legends import Graduated
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .envelopes import Envelope, Simulations, as_simulations, simulate_k
from .legends import pearson_classes
from .pairs import checked_rmax
from .quadrats import Quadrats, count_quadrats
from .ripley import KEstimator, KFunctions, besag_l, pair_correlation
from .simulation import PointProcess
from .window import Window, first_band

USUAL_RMAX_KM = 200
MAX_QUADRATS_A_SIDE = 500


@dataclass(frozen=True, repr=False)
class Pattern(Brief, Tabular):
    """``envelopes`` are those of a homogeneous Poisson process and, given an intensity, of one with that intensity."""

    events: Catalog
    window: Window
    quadrats: Quadrats
    fitted_quadrats: Quadrats | None
    r_km: Array
    k: KFunctions
    envelopes: list[Envelope]

    def _headline(self) -> dict[str, object]:
        return {"events": len(self.events), "chi2": self.quadrats.chi2, "p_value": self.quadrats.p_value}

    @property
    def simulated(self) -> bool:
        return self.events.simulated

    def to_layer(self) -> Layer:
        """The quadrats, with their counts and residuals."""
        quadrats = self.quadrats
        columns = [
            Column("cell_id", quadrats.index + 1, tr("Cell")),
            Column("count", quadrats.counts, tr("Events")),
            Column("expected", quadrats.expected, tr("Expected if even")),
            Column("residual", quadrats.residuals, tr("Pearson residual")),
        ]
        if (fitted := self.fitted_quadrats) is not None:
            columns.append(Column("fit_expected", fitted.expected, tr("Expected from the intensity")))
            columns.append(Column("fit_residual", fitted.residuals, tr("Pearson residual from the intensity")))
        return Layer.of(columns, quadrats.cells.geometry(), Graduated("residual", pearson_classes()))

    def k_table(self) -> Layer:
        """K, L and g at each ``r_km``, with the envelope of K. The inhomogeneous ones have ``_inhom`` in their name."""
        return Layer.of(self.k_columns())

    def k_columns(self) -> list[Column]:
        columns = [
            Column("r_km", self.r_km, "r (km)"),
            Column("k_poisson", np.pi * self.r_km**2, tr("K of a Poisson process")),
            *self._curves(inhomogeneous=False),
        ]
        return columns if self.fitted_quadrats is None else columns + self._curves(inhomogeneous=True)

    def plot_k(self) -> Any:
        """K and the pair correlation, against those of a homogeneous Poisson process."""
        figure, (k_plot, g_plot) = plots.panels(2)
        k_plot.plot(self.r_km, self.k.k, color=plots.ORANGE, label=tr("Observed"))
        k_plot.plot(self.r_km, np.pi * self.r_km**2, color=plots.GREY, linestyle=":", label="Poisson")
        plots.label(k_plot, "r (km)", "K (km\u00b2)", legend=True)
        g_plot.plot(self.r_km, pair_correlation(self.k.k, self.r_km), color=plots.ORANGE)
        g_plot.axhline(1, color=plots.GREY, linestyle=":")
        plots.label(g_plot, "r (km)", tr("Pair correlation"))
        return figure

    def _curves(self, inhomogeneous: bool) -> list[Column]:
        k = self.k.k_inhom if inhomogeneous else self.k.k
        suffix = "_inhom" if inhomogeneous else ""
        kind = ", " + tr("inhomogeneous") if inhomogeneous else ""
        columns = [
            Column(f"k{suffix}", k, f"K (km\u00b2){kind}"),
            Column(f"l{suffix}", besag_l(k), f"L (km){kind}"),
            Column(f"g{suffix}", pair_correlation(k, self.r_km), tr("Pair correlation") + kind),
        ]
        for envelope in self.envelopes:
            if envelope.inhomogeneous == inhomogeneous:
                columns.append(Column(f"k{suffix}_low", envelope.low, tr("Lower envelope of K") + kind))
                columns.append(Column(f"k{suffix}_high", envelope.high, tr("Upper envelope of K") + kind))
        return columns


def analyse_pattern(
    catalog: Catalog,
    window: Window,
    across: int = 8,
    down: int = 8,
    rmax_km: float | None = None,
    simulations: Simulations | int = 99,
    progress: Progress = LOGGED,
) -> Pattern:
    """The window's covariate, if it has one, is the intensity. It is scaled to the number of events."""
    check_number(across, "{QUADRATS_X:across}", 1, MAX_QUADRATS_A_SIDE, whole=True)
    check_number(down, "{QUADRATS_Y:down}", 1, MAX_QUADRATS_A_SIDE, whole=True)
    simulations = as_simulations(simulations)
    events, pixel = window.select(catalog, progress)
    rmax_km = checked_rmax(len(events), rmax_km, window.area_km2.sum(), USUAL_RMAX_KM)
    has_intensity = bool(window.covariates.names)
    intensity = _scaled_intensity(window, pixel, progress)

    quadrats = count_quadrats(events, window, across, down)
    fitted_quadrats = count_quadrats(events, window, across, down, intensity) if has_intensity else None
    if np.mean(quadrats.expected < 5) > 0.2:
        progress.warn(Message("Many quadrats expect under 5 events, so the chi-squared p-value is rough. Use fewer."))

    estimator = KEstimator.of(window, rmax_km, intensity)
    k = estimator.measure(events.lon, events.lat, progress.part(0, 0.1))
    if has_intensity and k.dominated:
        progress.warn(k.dominance_warning)

    def envelope(inhomogeneous: bool, step: Progress) -> Envelope:
        process = PointProcess(window.grid, intensity * window.coverage if inhomogeneous else window.coverage)
        simulated = simulate_k(estimator, partial(process.scatter, count=len(events)), simulations, step)
        return Envelope.of(estimator.r_km, k, simulated, inhomogeneous)

    envelopes = []
    if simulations.count:
        envelopes.append(envelope(inhomogeneous=False, step=progress.part(0.1, 0.55)))
        if has_intensity:
            envelopes.append(envelope(inhomogeneous=True, step=progress.part(0.55, 1)))
    return Pattern(events, window, quadrats, fitted_quadrats, estimator.r_km, k, envelopes)


def _scaled_intensity(window: Window, pixel: Array, progress: Progress) -> Array:
    """The window's covariate, or else a constant, scaled to the number of events."""
    shape = first_band(window.covariates, "{INTENSITY}", progress) if window.covariates.names else 1.0
    intensity = np.where(window.inside, shape, 0)
    if intensity.min() < 0 or not intensity.ravel()[pixel].all():
        raise InputError("{INTENSITY} is negative somewhere, or 0 at an event. Give a rate map that is above 0.")
    return intensity * (len(pixel) / (intensity * window.area_km2).sum())
