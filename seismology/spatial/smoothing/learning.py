"""Smoothed seismicity, with widths and weights that are learned from the catalogue itself."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...catalog.events import Catalog
from ...catalog.from_table import as_catalog
from ...core.arrays import Array
from ...core.brief import Brief
from ...core.checks import check_positive
from ...core.errors import InputError
from ...core.progress import LOGGED, Progress
from ...figures.raster_map import RasterMap
from ...geo.earth import RATE_AREA_KM2
from ..legends import rate_map_of
from ..simulation import PointProcess
from ..window import Window, as_window
from .components import Components, Mixture
from .settings import SmoothingMethod, SmoothingSettings, not_used
from .validation import choose_mixture

MAX_EVENTS = 500_000
MARGIN_KM = 200.0
DEFAULTS = SmoothingSettings()


@dataclass(frozen=True, repr=False)
class Smoothed(Brief):
    """``share`` is of the window's ``n`` events, by pixel. ``parts`` weights the kernels and other components."""

    window: Window
    n: int
    share: Array
    parts: Mixture
    damping: float
    min_mag: float | None = None
    simulated: bool = False

    def _headline(self) -> dict[str, object]:
        return {"n": self.n, "shape": self.share.shape, "parts": len(self.parts), "damping": self.damping}

    @property
    def process(self) -> PointProcess:
        """The Poisson process with this intensity, to simulate from."""
        return PointProcess(self.window.grid, self.share * self.n / self.window.grid.areas_km2())

    def rate_map(self, years: float) -> Array:
        """Events a year per 10,000 km2; NaN outside the window."""
        check_positive(years, "{YEARS}")
        area_km2 = np.where(self.window.inside, self.window.area_km2, np.nan)
        return self.share * self.n / years * RATE_AREA_KM2 / area_km2

    def rate_raster(self, years: float) -> RasterMap:
        """`rate_map` as the band ``rate``, on the grid that the window was first given."""
        raster = self.window.raster(self.rate_map(years)[None], ("rate",))
        return rate_map_of(raster, self.simulated, self.min_mag)

    def to_frame(self, years: float) -> Any:
        """A DataFrame with the ``lon``, ``lat`` and ``rate`` of each pixel in the window."""
        return self.rate_raster(years).to_frame().dropna()

    def plot(self, years: float) -> Any:
        """A map of the rate, given how long the events were observed."""
        return self.rate_raster(years).plot()


def smooth(
    catalog: Catalog,
    window: Window,
    settings: SmoothingSettings = DEFAULTS,
    progress: Progress = LOGGED,
    *,
    weights: Array | None = None,
) -> Smoothed:
    """Map the rate of earthquakes by spreading each epicentre over its surroundings.

    Widths and weights are those under which the first 70 % of the events give the rest the greatest likelihood.
    The map then uses all events, including those up to 200 km outside the window.

    Parameters
    ----------
    catalog : Catalog or DataFrame
        Complete above its smallest magnitude. The blend allows for aftershocks, so it need not be declustered.
    window : Window, or a Raster, grid, Extent or GeoDataFrame of polygons
        The pixels of the map. Only the blend uses covariates.
    settings : SmoothingSettings
    progress : Progress
    weights : array_like, optional
        How many earthquakes each event stands for, where some are missed. They shape the map, and leave its total.

    Returns
    -------
    Smoothed
        ``rate_map(years)``, ``rate_raster(years)`` and ``to_frame(years)`` are in events a year per 10,000 km2, where
        ``years`` is how long the catalogue was observed.

    References
    ----------
    For the adaptive kernel: Helmstetter, Kagan and Jackson (2007), Seismological Research Letters 78, 78-86.

    Examples
    --------
    >>> catalog = sr.load_sample().catalog
    >>> grid = sr.RasterGrid.covering(sr.Extent.around(catalog.lon, catalog.lat), 0.2)
    >>> smoothed = sr.smooth(catalog, sr.Window.plain(grid), sr.SmoothingSettings("adaptive"))
    >>> round(float((smoothed.rate_map(years=20) * grid.areas_km2()).sum() / 10_000))  # events a year
    198
    """
    if not isinstance(settings, SmoothingSettings):
        raise InputError('{SETTINGS} takes SmoothingSettings, such as SmoothingSettings("fixed").')
    is_learned = settings.rank is None and settings.bandwidth_km is None
    catalog = as_catalog(catalog, progress, required=("time",) if is_learned else ())
    window = as_window(window)
    if window.covariates.names and settings.method != SmoothingMethod.BLEND:
        progress.warn(not_used("{COVARIATES}", SmoothingMethod.BLEND))
    inside, _ = window.select(catalog, progress)
    near = _events_around(catalog, window)
    events = catalog[near]
    if weights is not None:
        weights = np.asarray(weights, dtype=float)
        if weights.shape != (len(catalog),) or not (np.isfinite(weights) & (weights > 0)).all():
            raise InputError("Give each event a weight above zero.")
        weights = weights[near] / weights[near].mean()
    mixture, damping = choose_mixture(events, window, settings, progress.part(0, 0.7))
    components = Components(events, window, settings, progress, weights)
    shares = components.shares(list(mixture), damping, progress.part(0.7, 1))
    share = np.asarray(sum(weight * each for weight, each in zip(mixture.values(), shares)))
    return Smoothed(window, len(inside), share / share.sum(), mixture, damping, catalog.mag.min(), catalog.simulated)


def _events_around(catalog: Catalog, window: Window) -> Array:
    """The indices of those in and near the window that its CRS can place, in time order."""
    extent = window.grid.extent
    events = np.flatnonzero(extent.grown(MARGIN_KM, 0.1).contains(catalog.lon, catalog.lat))
    events = events[catalog[events].time_order()]
    x, y = extent.place(catalog.lon[events], catalog.lat[events])
    events = events[np.isfinite(x + y)]
    if len(events) > MAX_EVENTS:
        raise InputError(
            "{count:,} events pass the limit of {limit:,}. Raise {MIN_MAG}.", count=len(events), limit=MAX_EVENTS
        )
    return events
