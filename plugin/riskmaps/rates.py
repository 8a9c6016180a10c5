"""The main job's rate map, what geology explains of it, and its score on events that it has not seen."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...seismology.catalog.events import Catalog
from ...seismology.catalog.observation import Observation
from ...seismology.core.errors import InputError
from ...seismology.core.progress import Progress
from ...seismology.geo.raster import Raster
from ...seismology.spatial.neyman_scott import NeymanScott, fit_neyman_scott
from ...seismology.spatial.scoring import Score, score_rates
from ...seismology.spatial.smoothing.learning import Smoothed, smooth
from ...seismology.spatial.trend import fit_trend
from ...seismology.spatial.window import Window
from ..i18n import tr

HELD_OUT, FEWEST_HELD_OUT = 0.25, 20


@dataclass(frozen=True)
class Rates:
    raster: Raster
    years: float
    smoothed: Smoothed
    clusters: NeymanScott | None
    scores: dict[str, Score]


def analyse_rates(
    events: Catalog, observation: Observation, window: Window, complete: int, progress: Progress
) -> Rates:
    """``events``, in time order, are nearly complete and give the pattern. The ``complete`` ones set its level."""
    smoothed = smooth(events, window, progress=progress.part(0, 0.5))
    raster = Raster(window.grid, replace(smoothed, n=complete).rate_map(observation.years)[None], ("rate",))
    progress.info(f"The rate map takes its pattern from M {events.mag.min():.1f} up, and its level from Mc up.")
    clusters = None
    if window.covariates.names:
        try:
            clusters = fit_neyman_scott(events, window, progress=progress.part(0.5, 0.6))
        except InputError as error:
            progress.warn(f"There is no fit to the geology. {error}")
    scores = _held_out(events, observation, window, clusters is not None, progress.part(0.6, 1))
    return Rates(raster, observation.years, smoothed, clusters, scores)


def _held_out(
    events: Catalog, observation: Observation, window: Window, with_trend: bool, progress: Progress
) -> dict[str, Score]:
    inside, pixel = window.select(events, progress.quiet())
    split = int((1 - HELD_OUT) * len(inside))
    if len(inside) - split < FEWEST_HELD_OUT or inside.time[split] == inside.time[0]:
        progress.info("There are too few events to score the rate map on later ones.")
        return {}
    cut, quiet = inside.time[split], progress.quiet()
    maps = {tr("Smoothed rate (the map above)"): smooth(events[events.time < cut], window, progress=quiet).rate_map(1)}
    if with_trend:
        try:
            maps[tr("Trend in the distances to geology")] = fit_trend(window, pixel[inside.time < cut], quiet).intensity
        except InputError as error:
            progress.info(f"The trend is not scored. {error}")
    later = inside[inside.time >= cut], replace(observation, start=cut)
    return {
        name: score_rates(*later, Raster(window.grid, rates[None], ("rate",)), simulations=0, progress=quiet)
        for name, rates in maps.items()
    }
