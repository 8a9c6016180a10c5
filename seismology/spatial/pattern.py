"""Is a pattern of epicentres even, and is it clustered beyond its trend?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..catalog.events import Catalog
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from .envelopes import Envelope, Simulations, envelope
from .pairs import checked_reach
from .quadrats import Quadrats, count_quadrats
from .ripley import FEW, KFunctions, Ripley
from .simulation import PointProcess
from .window import Window

USUAL = Simulations()


@dataclass(frozen=True)
class Pattern:
    """``envelopes`` are those of an even Poisson process and, given an intensity, of one with that intensity."""

    events: Catalog
    window: Window
    quadrats: Quadrats
    fitted_quadrats: Quadrats | None
    r_km: Array
    k: KFunctions
    envelopes: list[Envelope]


def analyse_pattern(
    catalog: Catalog,
    window: Window,
    across: int = 8,
    down: int = 8,
    rmax_km: float | None = None,
    simulations: Simulations = USUAL,
    progress: Progress = SILENT,
) -> Pattern:
    """The window's first covariate, if it has one, is the intensity. It is scaled to the number of events."""
    events, pixel = window.select(catalog, progress)
    n, given = len(events), bool(window.covariates.names)
    rmax_km = checked_reach(n, rmax_km, window.area_km2.sum(), 200)
    intensity = np.where(window.inside, window.covariates.values[0].astype(float) if given else 1.0, 0)
    if intensity.min() < 0 or not intensity.ravel()[pixel].all():
        raise InputError("INTENSITY is negative somewhere, or 0 at an event. Give a rate map that is above 0.")
    intensity *= n / (intensity * window.area_km2).sum()
    quadrats = count_quadrats(events, window, across, down)
    if np.mean(quadrats.expected < 5) > 0.2:
        progress.warn("Many quadrats expect under 5 events, so the chi-squared p-value is rough. Use fewer.")
    ripley = Ripley.of(window, rmax_km, intensity)
    k, envelopes = ripley.measure(events.lon, events.lat, progress.part(0, 0.1)), []
    if given and k.dominated:
        progress.warn(dominance_advice(k))
    for at, (observed, rates) in enumerate(
        [(k.k, 1.0), (k.k_inhom, intensity)][: (1 + given) * (simulations.count > 0)]
    ):
        process, step = (
            PointProcess(window.grid, rates * window.coverage),
            progress.part(0.1 + 0.45 * at, 0.55 + 0.45 * at),
        )
        envelopes.append(envelope(observed, ripley, process, n, bool(at), simulations, step))
    fitted = count_quadrats(events, window, across, down, intensity) if given else None
    return Pattern(events, window, quadrats, fitted, ripley.r_km, k, envelopes)


def dominance_advice(k: KFunctions) -> str:
    return (
        f"A few remote events dominate K: {FEW} events where the intensity is almost 0 make up {k.top_share:.0%} of "
        "the inhomogeneous K, so it says little about the rest. Shrink the window, or use composite likelihood."
    )
