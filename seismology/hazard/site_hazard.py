"""Hazard curves and uniform hazard spectra at sites, as one result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.progress import LOGGED, Progress
from ..ground_motion.imt import imt_name
from .curves import (
    DEFAULT_LEVELS,
    MAX_LEVELS,
    Calculator,
    HazardModel,
    check_kind,
    checked_levels,
    warn_of_idle_settings,
    warn_of_zeros,
)
from .return_periods import FINE_LEVELS, MAP_LEVELS, checked_return_periods, read_motions
from .sites import Sites, as_sites


@dataclass(frozen=True, repr=False)
class SiteHazard(Brief):
    """``rates`` is by site, period and level; ``motions_g`` by site, period and return period.

    With aftershocks, ``psha_rates`` is the rates of main shocks alone.
    """

    sites: Sites
    model: HazardModel
    levels_g: Array
    rates: Array
    return_periods: tuple[float, ...]
    motions_g: Array
    psha_rates: Array | None

    def _headline(self) -> dict[str, object]:
        return {
            "sites": len(self.sites),
            "imts": ", ".join(self.imts),
            "levels": len(self.levels_g),
            "return_periods": self.return_periods,
            "max_g": self.motions_g.max(),
        }

    @property
    def imts(self) -> list[str]:
        """The names of the intensity measures."""
        return [imt_name(period) for period in self.model.settings.periods]


def site_hazard(
    model: HazardModel,
    sites: Any,
    levels_g: ArrayLike = DEFAULT_LEVELS,
    return_periods: Sequence[float] = (475, 2475),
    vs30: ArrayLike | None = None,
    progress: Progress = LOGGED,
) -> SiteHazard:
    """Hazard curves and uniform hazard spectra at sites, as tables and plots.

    The curves are those of `hazard_curves`. A uniform hazard spectrum is the motion that has one return period, at
    each of the model's spectral periods.

    Parameters
    ----------
    model : HazardModel
    sites : GeoDataFrame, DataFrame or (lon, lat)
        Points in any CRS, a table with longitude and latitude, or degrees.
    levels_g : array_like
        The ground motions of the curves, in g. By default there are 20, from 0.005 to 3.
    return_periods : sequence of float
        Those of the spectra, in years.
    vs30 : array_like or str, optional
        In m/s: one value, one a site, or the name of a column. By default it is 760.
    progress : Progress

    Returns
    -------
    SiteHazard
        ``rates`` has exceedances a year by site, period and level, and ``motions_g`` the spectra by site, period and
        return period. ``to_frame()`` and ``spectra_frame()`` give them beside the sites' own columns, and ``plot()``
        and ``plot_spectra()`` draw them.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> model = sr.HazardModel(source, sr.HazardSettings("PGA, SA(1.0)"))
    >>> sr.site_hazard(model, (100.2, 0), return_periods=[475]).motions_g.round(2).ravel().tolist()
    [0.27, 0.14]
    """
    check_kind(model, HazardModel)
    levels = checked_levels(levels_g, MAX_LEVELS - len(MAP_LEVELS))
    years = checked_return_periods(return_periods)
    sites = as_sites(sites, vs30, progress)
    warn_of_idle_settings(model, progress)

    calculator = Calculator(model, for_map=False, progress=progress)
    both = calculator.curves(sites, np.append(MAP_LEVELS, levels), progress.part(0, 0.75))
    coarse, rates = np.split(both, [len(MAP_LEVELS)], axis=-1)
    motions = motions_at_sites(calculator, sites, coarse, years, progress)
    warn_of_zeros(rates, progress)

    psha_rates = None
    if model.settings.aftershocks:
        main_shocks = Calculator(model.without_aftershocks(), for_map=False, progress=progress)
        psha_rates = main_shocks.curves(sites, levels, progress.part(0.75, 1))
    return SiteHazard(sites, model, levels, rates, years, motions, psha_rates)


def motions_at_sites(
    calculator: Calculator, sites: Sites, rates: Array, return_periods: Sequence[float], progress: Progress
) -> Array:
    """By site, period and return period, from the sites' ``rates`` at `MAP_LEVELS`."""
    return read_motions(rates, return_periods, lambda at: calculator.curves(sites[at], FINE_LEVELS, progress.quiet()))
