"""A rate map from smoothed epicentres."""

from __future__ import annotations

from typing import Any

from ..catalog.observation import Selection
from ..core.checks import check_choice
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.area import Area
from ..spatial.rate_maps import SmoothedSeismicity
from ..spatial.smoothing.learning import smooth
from ..spatial.smoothing.settings import SmoothingMethod, SmoothingSettings, not_used
from .selecting import EVERYTHING, events_for, select_for_rates
from .windows import map_window, read_covariates


def smooth_seismicity(
    catalog: Any,
    covariates: Any = None,
    *,
    method: SmoothingMethod | str | int = SmoothingMethod.BLEND,
    rank: int | None = None,
    bandwidth_km: float | None = None,
    extent: Any = None,
    pixel_size: float | None = None,
    crs: Any = None,
    selection: Selection = EVERYTHING,
    progress: Progress = LOGGED,
) -> SmoothedSeismicity:
    """Map the annual rate of earthquakes by spreading each one over its surroundings.

    Widths and weights are those with which the earlier events best forecast the later ones. `smooth` does the same
    on a window of your own, and has more settings.

    Parameters
    ----------
    catalog : path, DataFrame or Catalog
        The blend allows for aftershocks, so it need not be declustered.
    covariates : path, Raster, or a list of them, optional
        For the blend. Each band is one covariate, such as the distance to a trench.
    method : SmoothingMethod or str
        "blend", "adaptive" or "fixed".
    rank : int, optional
        For the adaptive method: the neighbour whose distance is the width. By default it is learned.
    bandwidth_km : float, optional
        For the fixed method: the Gaussian's standard deviation. By default it is learned.
    extent : Extent, GeoDataFrame, or west, east, south and north, optional
        By default, a rectangle around the events.
    pixel_size : float, optional
        In the units of the CRS. By default, a round size that gives up to about 150,000 pixels.
    crs : str, int or pyproj.CRS, optional
        That of the map; longitude and latitude by default.
    selection : Selection
        Set a smallest magnitude at which the catalogue is complete, or the map shows where the instruments are.
    progress : Progress

    Returns
    -------
    SmoothedSeismicity
        ``to_raster()``, ``to_frame()`` and ``plot()`` are in events a year per 10,000 km2.

    References
    ----------
    For the adaptive kernel: Helmstetter, Kagan and Jackson (2007), Seismological Research Letters 78, 78-86.

    Examples
    --------
    >>> rates = sr.smooth_seismicity(sr.load_sample().catalog, pixel_size=0.2)
    >>> round(rates.annual_rate)
    199
    >>> sr.write_raster(rates, "rates.tif")
    """
    method = check_choice(method, SmoothingMethod, "{METHOD}")
    area = Area.of(extent, pixel_size, crs)
    everything = events_for(catalog, selection, progress)
    events, observation = select_for_rates(everything, selection, progress, asked_years=1)

    def only_for(owner: SmoothingMethod, name: str, value: Any) -> Any:
        if value is not None and method != owner:
            progress.warn(not_used(name, owner))
            return None
        return value

    covariates = only_for(SmoothingMethod.BLEND, "{COVARIATES}", covariates)
    settings = SmoothingSettings(
        method,
        rank=only_for(SmoothingMethod.ADAPTIVE, "{NEIGHBOUR:rank}", rank),
        bandwidth_km=only_for(SmoothingMethod.FIXED, "{BANDWIDTH:bandwidth_km}", bandwidth_km),
    )
    progress.stage(Message("Smoothing the rate of earthquakes"))
    window = map_window(events, read_covariates(covariates, progress), area, progress)
    return SmoothedSeismicity(smooth(events, window, settings, progress), events, observation)
