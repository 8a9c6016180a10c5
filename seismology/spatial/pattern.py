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
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from .envelopes import Envelope, Simulations, as_simulations, simulate_k
from .pairs import checked_rmax
from .quadrats import Quadrats, count_quadrats
from .ripley import KEstimator, KFunctions, besag_l, pair_correlation
from .simulation import PointProcess
from .window import Window, as_window, first_band

USUAL_RMAX_KM = 200
MAX_QUADRATS_A_SIDE = 500


@dataclass(frozen=True, repr=False)
class Pattern(Brief):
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

    def quadrat_frame(self) -> Any:
        """A GeoDataFrame of the quadrats. Given an intensity, it also has ``fit_expected`` and ``fit_residual``."""
        frame = self.quadrats.to_frame()
        if (fitted := self.fitted_quadrats) is None:
            return frame
        return frame.assign(fit_expected=fitted.expected, fit_residual=fitted.residuals)

    def to_frame(self) -> Any:
        """A DataFrame of K, L and g at each ``r_km``, with K's envelope. Inhomogeneous ones end in ``_inhom``."""
        from pandas import DataFrame

        table = {"r_km": self.r_km, "k_poisson": np.pi * self.r_km**2, **self._curves(inhomogeneous=False)}
        if self.fitted_quadrats is not None:
            table.update(self._curves(inhomogeneous=True))
        return DataFrame(table)

    def _curves(self, inhomogeneous: bool) -> dict[str, Array]:
        k = self.k.k_inhom if inhomogeneous else self.k.k
        suffix = "_inhom" if inhomogeneous else ""
        curves = {f"k{suffix}": k, f"l{suffix}": besag_l(k), f"g{suffix}": pair_correlation(k, self.r_km)}
        for envelope in self.envelopes:
            if envelope.inhomogeneous == inhomogeneous:
                curves.update({f"k{suffix}_low": envelope.low, f"k{suffix}_high": envelope.high})
        return curves


def analyse_pattern(
    catalog: Catalog,
    window: Window,
    across: int = 8,
    down: int = 8,
    rmax_km: float | None = None,
    simulations: Simulations | int = 99,
    progress: Progress = LOGGED,
) -> Pattern:
    """Test epicentres for homogeneity by quadrat counts, and for clustering by Ripley's K.

    K(r) is the mean number of other events within r of an event, over the intensity: pi r^2 for a Poisson process.
    Edges are allowed for by the translation correction.

    Parameters
    ----------
    catalog : Catalog or DataFrame
    window : Window, or a Raster, grid, Extent or GeoDataFrame of polygons
        A covariate is taken as the intensity, up to a factor. It adds the inhomogeneous K, and a second quadrat test.
    across, down : int
        The columns and rows of quadrats that divide the window's bounding box.
    rmax_km : float, optional
        The greatest distance of a pair, up to 1,000 km. By default 200 km, or less in a small window.
    simulations : int or Simulations
        The Poisson patterns that make each envelope. With 0 there are none.
    progress : Progress

    Returns
    -------
    Pattern
        ``quadrats`` has ``chi2`` and ``p_value``, and each of ``envelopes`` has a global ``p_value``. ``to_frame()``
        gives the K functions, and ``quadrat_frame()`` the counts.

    References
    ----------
    The definitions are those of ``quadrat.test``, ``Kest`` and ``Kinhom`` in the R package spatstat.

    Examples
    --------
    >>> catalog = sr.load_sample().catalog[:500]
    >>> pattern = sr.analyse_pattern(catalog, sr.Extent.around(catalog.lon, catalog.lat), 4, 4, simulations=19)
    >>> pattern.quadrats.p_value < 0.001, pattern.envelopes[0].p_value
    (True, 0.05)
    """
    check_number(across, "{QUADRATS_X:across}", 1, MAX_QUADRATS_A_SIDE, whole=True)
    check_number(down, "{QUADRATS_Y:down}", 1, MAX_QUADRATS_A_SIDE, whole=True)
    simulations = as_simulations(simulations)
    window = as_window(window)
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
    shape = first_band(window.covariates, "{INTENSITY:window}", progress) if window.covariates.names else 1.0
    intensity = np.where(window.inside, shape, 0)
    if intensity.min() < 0 or not intensity.ravel()[pixel].all():
        raise InputError(
            "{INTENSITY:The intensity} is negative somewhere, or 0 at an event. Give a rate map that is above 0."
        )
    return intensity * (len(pixel) / (intensity * window.area_km2).sum())
