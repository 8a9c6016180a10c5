"""Which earthquakes make up the hazard at a site."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import erf

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.earth import unit_vectors
from ..ground_motion.base import Scenario
from .curves import Calculator
from .engine.exceedance import exceedance
from .engine.tables import hypocentral_km

EPSILON_EDGES = np.array([-np.inf, -2, -1, 0, 1, 2, np.inf])
MAX_BINS = 2_000_000


@dataclass(frozen=True)
class Disaggregation:
    """Annual rates of exceedance by regime, magnitude, rupture distance and epsilon. Bins start at 0.

    Epsilon is that of the motion that exceeds, so a rupture's rate is shared among the bins above the least it needs.
    """

    level_g: float
    rates: Array
    mag_width: float
    distance_width_km: float
    mean_mag: float
    mean_distance_km: float
    mean_epsilon: float


def disaggregate(
    calculator: Calculator,
    lon: float,
    lat: float,
    vs30: float,
    level_g: float,
    mag_width: float = 0.5,
    distance_width_km: float = 25.0,
    progress: Progress = SILENT,
) -> Disaggregation:
    """Main shocks, at the model's first period. Each rupture is worked out in full, without the hazard tables."""
    settings, site = calculator.model.settings, unit_vectors(lon, lat)
    farthest = max(settings.reach_km(regime) for regime in Regime)
    shape = len(Regime), int(10.5 / mag_width) + 1, int(farthest / distance_width_km) + 1, len(EPSILON_EDGES) - 1
    if np.prod(shape) > MAX_BINS:
        raise InputError("The bins of magnitude and distance are too many. Make them wider.")
    rates, moments, cut = np.zeros(shape), np.zeros(3), min(settings.truncation, 30)
    for layer in progress.each(calculator.layers if level_g > 0 else []):
        quakes = layer.quakes
        for ruptures, depth_km in layer.ruptures(site):
            progress.check()
            near = (ruptures.rrup_km < settings.reach_km(quakes.regime)) & (ruptures.rate > 0)
            mag, km, depth_km = np.array(quakes.magnitudes)[ruptures.row[near]], ruptures.rrup_km[near], depth_km[near]
            distances = {
                "rjb": ruptures.rjb_km[near],
                "rrup": km,
                "rhypo": hypocentral_km(ruptures.centre_km[near], depth_km),
            }
            cell = (mag / mag_width + 1e-6).astype(int) * shape[2] + (km / distance_width_km).astype(int)
            for model, weight in settings.weighted(quakes.regime):
                own_km = distances[model.distance]
                mean, sigma = model.predict(settings.periods[0], Scenario.of(mag, own_km, depth_km, vs30, quakes.rake))
                rate = weight * ruptures.rate[near] * (own_km < settings.reach_km(quakes.regime))
                least = (np.log(level_g) - mean) / sigma
                tails = (
                    np.minimum(exceedance(least, cut)[:, None], exceedance(EPSILON_EDGES - 1e-12, cut)) * rate[:, None]
                )
                for at, share in enumerate(-np.diff(tails, axis=1).T):
                    rates[quakes.regime, ..., at] += np.bincount(cell, share, shape[1] * shape[2]).reshape(shape[1:3])
                moments += [tails[:, 0] @ mag, tails[:, 0] @ km, rate @ _tail_moment(least, cut)]
    return Disaggregation(level_g, rates, mag_width, distance_width_km, *(moments / (rates.sum() or np.nan)))


def _tail_moment(least: Array, cut: float) -> Array:
    """The integral of epsilon times its density, from the least that exceeds."""
    if cut == 0:
        return np.zeros(len(least))
    return (
        (np.exp(-(np.clip(least, -cut, cut) ** 2) / 2) - np.exp(-(cut**2) / 2))
        / np.sqrt(2 * np.pi)
        / erf(cut / np.sqrt(2))
    )
