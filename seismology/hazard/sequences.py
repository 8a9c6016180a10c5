"""The hazard of given sequences: the aftershocks of one main shock, and listed main shocks with listed aftershocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.earth import geodesic_km
from ..geo.raster import RasterGrid
from ..ground_motion.base import GroundMotionModel, Scenario
from ..sources.ruptures import STYLES
from .engine.exceedance import LEVELS_AT_ONCE, exceedance
from .engine.ground import check_vs30
from .engine.tables import Quakes, Shaking, Tables
from .settings import HazardSettings


@dataclass(frozen=True)
class MainShock:
    lon: float
    lat: float
    depth_km: float
    mag: float
    regime: Regime = Regime.CRUST


def aftershock_chances(
    shock: MainShock, settings: HazardSettings, levels_g: Sequence[float], vs30: float, progress: Progress = SILENT
) -> tuple[Array, Array]:
    """Epicentral distances, and the chance at each that some aftershock exceeds, by period and level."""
    if settings.aftershocks is None or shock.mag <= settings.aftershocks.min_mag:
        raise InputError("The main shock must be larger than the smallest aftershock. Lower AFTERSHOCK_MIN_MAG.")
    if not 0 < len(levels_g) <= LEVELS_AT_ONCE:
        raise InputError(f"LEVELS takes 1 to {LEVELS_AT_ONCE} ground motions in g.")
    tables, models = Tables(settings, progress), settings.weighted(shock.regime)
    check_vs30(np.array(vs30), [model for model, _ in models])
    quakes = Quakes(shock.regime, shock.depth_km, STYLES[shock.regime].rake, (shock.mag,))
    levels = tuple(np.resize(levels_g, LEVELS_AT_ONCE))
    chances = [
        sum(weight * tables.by_aftershocks(model, quakes, Shaking(period, vs30, levels))[0] for model, weight in models)
        for period in settings.periods
    ]
    return tables.epicentral_axis(quakes).km, np.swapaxes(chances, 1, 2)[:, : len(levels_g)]


def chance_strips(
    shock: MainShock, km: Array, chances: Array, grid: RasterGrid, progress: Progress = SILENT
) -> Iterator[tuple[slice, Array]]:
    """`aftershock_chances` on a map, with a band for each period and level."""
    for rows in grid.strips():
        away = geodesic_km(shock.lon, shock.lat, *grid.centres(rows))
        yield rows, np.stack([np.interp(away, km, curve, right=0) for curve in chances.reshape(-1, len(km))])
        progress.report(rows.stop / grid.rows)


@dataclass(frozen=True)
class Design:
    """Earthquakes seen from one site. Main shocks have an ``annual_rate``; for aftershocks it is NaN.

    ``follows`` is the row of an aftershock's main shock, or -1 for all of them. ``count`` is its expected number.
    """

    mag: Array
    distance_km: Array
    annual_rate: Array
    follows: Array
    count: Array

    def __post_init__(self) -> None:
        checks = {"mag": (self.mag, 0, 10), "distance_km": (self.distance_km, 0, 1500), "count": (self.count, 0, 1e6)}
        for name, (values, low, high) in {**checks, "annual_rate": (np.nan_to_num(self.annual_rate), 0, 1e3)}.items():
            for row in np.flatnonzero(~((values >= low) & (values <= high)))[:1]:
                raise InputError(f'In row {row + 1}, "{name}" must be a number from {low:g} to {high:g}.')
        if np.isnan(self.annual_rate).all():
            raise InputError(
                'No row is a main shock. Give main shocks an "annual_rate", and leave it blank for aftershocks.'
            )


def design_curves(
    design: Design,
    model: GroundMotionModel,
    period: float,
    levels_g: Array,
    vs30: float = 760.0,
    truncation: float = np.inf,
    poisson: bool = True,
) -> tuple[Array, Array, Array]:
    """Annual rates by level: of main shocks that exceed, of sequences in which an aftershock does, and of either.

    The last two have a row for each number of aftershocks taken, from none to all. No aftershock exceeds with chance
    exp(-E[N] P), or without ``poisson`` (1 - P)^E[N], which holds only if their number is certain.
    """
    check_vs30(np.array(vs30), [model])
    mean, sigma = np.broadcast_arrays(*model.predict(period, Scenario.of(design.mag, design.distance_km, vs30=vs30)))
    chance = exceedance((np.log(levels_g) - mean[:, None]) / sigma[:, None], truncation)
    main, after = np.flatnonzero(np.isfinite(design.annual_rate)), np.flatnonzero(np.isnan(design.annual_rate))
    each = design.count[after, None] * (chance[after] if poisson else -np.log1p(-np.minimum(chance[after], 1 - 1e-16)))
    linked = (design.follows[after, None] == main) | (design.follows[after, None] < 0)
    later = -np.expm1(-np.cumsum(np.insert(linked[..., None] * each[:, None], 0, 0, axis=0), axis=0))
    rates = design.annual_rate[main]
    return rates @ chance[main], rates @ later, rates @ (chance[main] + (1 - chance[main]) * later)
