"""The main job's rate map, what geology explains of it, and its score on events that it has not seen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...catalog.events import Catalog
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.messages import Message
from ...core.progress import Progress
from ...figures.raster_map import RasterMap
from ...geo.covariates import distance_raster
from ...geo.raster import Raster, RasterGrid
from ...geo.shapes import Shapes
from ...quality.detection import Detection
from ...spatial.legends import rate_classes
from ...spatial.neyman_scott import NeymanScott, fit_neyman_scott
from ...spatial.scoring import Score, score_rates
from ...spatial.smoothing.components import pixels_in
from ...spatial.smoothing.learning import Smoothed, smooth
from ...spatial.smoothing.settings import SmoothingSettings
from ...spatial.trend import fit_trend
from ...spatial.window import Window
from .record import Record

HELD_OUT_SHARE, FEWEST_HELD_OUT = 0.25, 20
REGION_PIXELS = 90_000
EVEN_RECORD = 0.8
"""Recent events count more only if the record is worth this share of its years: else their age tells of the network."""


@dataclass(frozen=True)
class Rates:
    """``raster`` has the events a year per 10,000 km2, from Mc up.

    ``smoothed`` and ``clusters`` are of the nearly complete events in ``pattern``, which are worth ``years`` of
    complete recording.
    """

    raster: RasterMap
    smoothed: Smoothed
    clusters: NeymanScott | None
    years: float
    scores: dict[str, Score]
    pattern: Detection


def analyse_rates(
    record: Record, level: Detection, grid: RasterGrid, geology: Mapping[str, Shapes], progress: Progress
) -> Rates:
    """The nearly complete events give the pattern, and those from Mc up set its ``level``."""
    fitted = grid if record.region is record.extent else _over_region(record, grid)
    window = Window.of(distance_raster(geology, fitted, progress.part(0, 0.15))) if geology else Window.plain(fitted)
    pattern = record.detection(record.nearly_complete, progress)
    events = pattern.events[pattern.counted]
    smoothed, years = smoothed_pattern(
        record, pattern, pattern.yearly_rates(record.b), window, progress.part(0.15, 0.6)
    )
    values = replace(smoothed, n=1).rate_map(1) * level.yearly_rates(record.b)[_is_in(window, level.events)].sum()
    if fitted is not grid:
        values = Raster(fitted, values[None], ("rate",)).sample(*grid.centres())[0]
    raster = RasterMap(grid, values[None], ("rate",), lambda rates, _: rate_classes(rates, record.mc), events.simulated)
    progress.info(
        Message("The rate map takes its pattern from M {mag:.1f} up, and its level from Mc up.", mag=events.mag.min())
    )
    clusters = None
    if geology:
        try:
            # No map rests on this fit, so its warnings are only notes, and stand again beside its table.
            noting = replace(progress.part(0.6, 0.7), warn=progress.info)
            clusters = fit_neyman_scott(events, window, progress=noting)
        except InputError as error:
            progress.warn(Message("There is no fit to the geology. {reason}", reason=error.message))
    scores = _held_out(record, pattern.events, window, clusters is not None, progress.part(0.7, 1))
    return Rates(raster, smoothed, clusters, years, scores, pattern)


def _over_region(record: Record, grid: RasterGrid) -> RasterGrid:
    """A grid over a quiet extent and its surroundings, whose pixels are no finer than the map's."""
    degrees = grid.extent.in_lonlat().height / grid.rows
    return RasterGrid.covering(record.region, max(degrees, record.region.nice_size(REGION_PIXELS)))


def _is_in(window: Window, events: Catalog) -> Array:
    return pixels_in(window, events) >= 0


def smoothed_pattern(
    record: Record, pattern: Detection, weights: Array, window: Window, progress: Progress
) -> tuple[Smoothed, float]:
    """The counted events, and the years of complete recording that they are worth."""
    rates = pattern.yearly_rates(record.b)
    is_inside = pattern.counted & _is_in(window, pattern.events)
    years = float(1 / rates[is_inside if is_inside.any() else pattern.counted].mean())
    settings = SmoothingSettings(recency=years >= EVEN_RECORD * record.observation.years)
    return smooth(pattern.events[pattern.counted], window, settings, progress, weights=weights[pattern.counted]), years


def _held_out(
    record: Record, events: Catalog, window: Window, with_trend: bool, progress: Progress
) -> dict[str, Score]:
    """Make each kind of map again from the earlier events, and score it on the later, as far as they are recorded."""
    quiet = progress.quiet()
    inside, pixel = window.select(events, quiet)
    split = int((1 - HELD_OUT_SHARE) * len(inside))
    if len(inside) - split < FEWEST_HELD_OUT or inside.time[split] == inside.time[0]:
        progress.info(Message("There are too few events to score the rate map on later ones."))
        return {}
    cut = inside.time[split]
    earlier = record.before(cut)
    pattern = earlier.detection(record.nearly_complete, quiet)
    if not (pattern.counted & _is_in(window, pattern.events)).any():
        progress.info(Message("There are too few events to score the rate map on later ones."))
        return {}
    recorded = pattern.yearly_rates(record.b) * pattern.latest_shares(record.b)
    smoothed, _ = smoothed_pattern(earlier, pattern, recorded, window, quiet)
    forecasts = {Message("Smoothed rate (the map above)"): smoothed.rate_map(1)}
    if with_trend:
        try:
            trend = fit_trend(window, pixel[inside.time < cut], quiet)
            forecasts[Message("Trend in the distances to geology")] = trend.intensity
        except InputError as error:
            progress.info(Message("The trend is not scored. {reason}", reason=error.message))
    later, test_period = inside[inside.time >= cut], replace(record.observation, start=cut)
    return {
        name: score_rates(
            later, test_period, Raster(window.grid, rates[None], ("rate",)), simulations=0, progress=quiet
        )
        for name, rates in forecasts.items()
    }
