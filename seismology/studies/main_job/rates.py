"""The main job's rate map, what geology explains of it, and its score on events that it has not seen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...catalog.events import Catalog
from ...catalog.observation import Observation
from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import Progress
from ...figures.raster_map import RasterMap
from ...geo.covariates import distance_raster
from ...geo.raster import Raster, RasterGrid
from ...geo.shapes import Shapes
from ...spatial.legends import rate_classes
from ...spatial.neyman_scott import NeymanScott, fit_neyman_scott
from ...spatial.scoring import Score, score_rates
from ...spatial.smoothing.learning import Smoothed, smooth
from ...spatial.trend import fit_trend
from ...spatial.window import Window
from .record import Record

HELD_OUT_SHARE, FEWEST_HELD_OUT = 0.25, 20


@dataclass(frozen=True)
class Rates:
    """``raster`` has the events a year per 10,000 km2, from Mc up."""

    raster: RasterMap
    smoothed: Smoothed
    clusters: NeymanScott | None
    scores: dict[str, Score]


def analyse_rates(record: Record, grid: RasterGrid, geology: Mapping[str, Shapes], progress: Progress) -> Rates:
    """The nearly complete events give the pattern, and the complete ones set its level."""
    window = Window.of(distance_raster(geology, grid, progress.part(0, 0.15))) if geology else Window.plain(grid)
    events = record.from_magnitude(record.whole.nearly_complete())
    smoothed = smooth(events, window, progress=progress.part(0.15, 0.6))
    values = replace(smoothed, n=record.complete_count()).rate_map(record.observation.years)
    raster = RasterMap(grid, values[None], ("rate",), lambda rates, _: rate_classes(rates, record.mc), events.simulated)
    progress.info(
        Message("The rate map takes its pattern from M {mag:.1f} up, and its level from Mc up.", mag=events.mag.min())
    )
    clusters = None
    if geology:
        try:
            clusters = fit_neyman_scott(events, window, progress=progress.part(0.6, 0.7))
        except InputError as error:
            progress.warn(Message("There is no fit to the geology. {reason}", reason=error.message))
    scores = _held_out(events, record.observation, window, clusters is not None, progress.part(0.7, 1))
    return Rates(raster, smoothed, clusters, scores)


def _held_out(
    events: Catalog, observation: Observation, window: Window, with_trend: bool, progress: Progress
) -> dict[str, Score]:
    """Make each kind of map again from the earlier events, and score it on the later."""
    quiet = progress.quiet()
    inside, pixel = window.select(events, quiet)
    split = int((1 - HELD_OUT_SHARE) * len(inside))
    if len(inside) - split < FEWEST_HELD_OUT or inside.time[split] == inside.time[0]:
        progress.info(Message("There are too few events to score the rate map on later ones."))
        return {}
    cut = inside.time[split]
    smoothed = smooth(events[events.time < cut], window, progress=quiet)
    forecasts = {Message("Smoothed rate (the map above)"): smoothed.rate_map(1)}
    if with_trend:
        try:
            trend = fit_trend(window, pixel[inside.time < cut], quiet)
            forecasts[Message("Trend in the distances to geology")] = trend.intensity
        except InputError as error:
            progress.info(Message("The trend is not scored. {reason}", reason=error.message))
    later, test_period = inside[inside.time >= cut], replace(observation, start=cut)
    return {
        name: score_rates(
            later, test_period, Raster(window.grid, rates[None], ("rate",)), simulations=0, progress=quiet
        )
        for name, rates in forecasts.items()
    }
