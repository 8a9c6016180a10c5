"""A Neyman-Scott model of a catalogue, with its residuals and its envelope."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..catalog.observation import Selection
from ..core.errors import TooLarge
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..figures.raster_map import RasterMap
from ..spatial.cluster_kernels import ClusterKernel
from ..spatial.envelopes import Envelope, Simulations, as_simulations
from ..spatial.legends import residual_classes
from ..spatial.neyman_scott import NeymanScott, fit_neyman_scott
from ..spatial.rate_maps import ClusterModel
from ..spatial.residuals import smoothed_residuals
from ..spatial.second_order import ClusterMethod
from .selecting import EVERYTHING, events_for, select_for_rates
from .windows import read_covariates, study_window


def neyman_scott(
    catalog: Any,
    covariates: Any = None,
    window: Any = None,
    *,
    kernel: ClusterKernel | str | int = ClusterKernel.THOMAS,
    method: ClusterMethod | str | int = ClusterMethod.COMPOSITE_LIKELIHOOD,
    rmax_km: float | None = None,
    select: bool = False,
    simulations: Simulations | int = 39,
    selection: Selection = EVERYTHING,
    progress: Progress = LOGGED,
) -> ClusterModel:
    """Fit a rate that is log-linear in covariates, with clusters about unseen parents, and check the fit.

    `fit_neyman_scott` gives the equations and the references, and does the fit alone.

    Parameters
    ----------
    catalog : path, DataFrame or Catalog
        Not declustered.
    covariates : path, Raster, or a list of them, optional
        Each band is one covariate. The window is where all have data.
    window : path or GeoDataFrame, optional
        Polygons in any CRS that cut the window. With neither, it is a rectangle around the events.
    kernel : ClusterKernel or str
        "thomas", "cauchy" or "matern".
    method : ClusterMethod or str
        "composite likelihood", "palm" or "minimum contrast".
    rmax_km : float, optional
        The greatest distance of a pair, up to 1,000 km. By default 100 km, or less in a small window.
    select : bool
        Drop covariates, one by one, until all are significant at 5 %.
    simulations : int or Simulations
        The patterns that make the envelope of K. With 0 there is none.
    selection : Selection
        Set a smallest magnitude at which the catalogue is complete.
    progress : Progress

    Returns
    -------
    ClusterModel
        ``to_frame()`` has the coefficients, ``fit.clusters`` the cluster parameters, and ``to_raster()`` the rate in
        events a year per 10,000 km2. ``residuals`` and ``envelope`` each have a ``plot()``.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> grid = sr.RasterGrid.covering(sr.Extent.around(sample.catalog.lon, sample.catalog.lat), 0.2)
    >>> model = sr.neyman_scott(sample.catalog, sr.distance_raster({"trench": sample.subduction}, grid), simulations=0)
    >>> model.to_frame().index.tolist()
    ['intercept', 'trench']
    """
    simulations = as_simulations(simulations)
    everything = events_for(catalog, selection, progress)
    events, observation = select_for_rates(everything, selection, progress, asked_years=1)
    progress.stage(Message("Fitting the model"))
    window = study_window(events, read_covariates(covariates, progress), window, progress)
    fit = fit_neyman_scott(events, window, kernel, rmax_km, method, select, progress.part(0, 0.3))
    width_km = float(np.fmax(2 * fit.clusters.scale_km, np.sqrt(window.area_km2.sum()) / 50))
    residuals = _residual_map(fit, width_km, observation.years, progress)
    progress.stage(Message("Checking the fit"))
    envelope = _envelope(fit, simulations, progress.part(0.3, 1)) if simulations.count else None
    return ClusterModel(fit, observation, residuals, width_km, envelope)


def _residual_map(fit: NeymanScott, width_km: float, years: float, progress: Progress) -> RasterMap:
    values = smoothed_residuals(fit.events, fit.window, fit.trend.intensity, width_km, years, progress)
    raster = fit.window.raster(values[None], ("residual",))
    return RasterMap(
        raster.grid, raster.values, raster.names, lambda values, band: residual_classes(values), fit.events.simulated
    )


def _envelope(fit: NeymanScott, simulations: Simulations, progress: Progress) -> Envelope | None:
    try:
        _, envelope = fit.check(simulations, progress)
    except TooLarge as error:
        progress.warn(Message("There is no envelope. {reason}", reason=error.message))
        return None
    return envelope
