"""The score of a rate map on a catalogue."""

from __future__ import annotations

from typing import Any

from ..catalog.observation import Selection
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..spatial.scoring import Score, score_rates
from .selecting import EVERYTHING, events_for, select_for_rates
from .windows import read_rate_map

NUMBER_TEST_LEVEL = 0.025


def score_forecast(
    catalog: Any,
    forecast: Any,
    baseline: Any = None,
    *,
    floor: float = 0.01,
    simulations: int = 1000,
    seed: int = 0,
    selection: Selection = EVERYTHING,
    progress: Progress = LOGGED,
) -> Score:
    """Score a rate map against events that it has not seen.

    The information gain is the mean over events of log2(p / p0), where p and p0 are the forecast and the baseline at
    the event, each over its own mean. The number test and the spatial test assume Poisson counts, so they reject too
    readily where there are aftershocks.

    Parameters
    ----------
    catalog : path, DataFrame or Catalog
        The target events.
    forecast : path, Raster or a fitted rate
        Events a year per 10,000 km2.
    baseline : path, Raster or a fitted rate, optional
        Another rate map, on any grid. By default the baseline is homogeneous.
    floor : float
        The share of a homogeneous rate that is mixed into each, so that one event on a zero does not decide everything.
    simulations : int
        The catalogues drawn for the spatial test. With 0 its quantile is NaN.
    seed : int
    selection : Selection
        A period that the forecast has not seen, and the magnitudes and depths for which it was made.
    progress : Progress

    Returns
    -------
    Score
        ``gain_bits`` with its 95 % ``interval``; ``expected``, ``at_least`` and ``at_most`` of the number test;
        ``spatial_quantile``; and ``area_skill``. ``to_frame()`` has each event's gain.

    References
    ----------
    The definitions are those of ``number_test``, ``spatial_test`` and ``paired_t_test`` in pyCSEP.

    Examples
    --------
    >>> catalog = sr.load_sample().catalog
    >>> middle = np.sort(catalog.time)[len(catalog) // 2]
    >>> forecast = sr.smooth_seismicity(catalog, pixel_size=0.2, selection=sr.Selection(end=middle))
    >>> score = sr.score_forecast(catalog, forecast, selection=sr.Selection(start=middle))
    >>> score.interval[0] > 0  # better than a homogeneous rate
    True
    """
    events = events_for(catalog, selection, progress, required=("time",))
    targets, observation = select_for_rates(events, selection, progress)
    forecast = read_rate_map(forecast, "{FORECAST}")
    baseline = None if baseline is None else read_rate_map(baseline, "{BASELINE}")
    progress.stage(Message("Scoring the map"))
    score = score_rates(targets, observation, forecast, baseline, floor, simulations, seed, progress)
    if min(score.at_least, score.at_most) < NUMBER_TEST_LEVEL:
        progress.warn(
            Message(
                "The map expects {expected:,.1f} events, and there are {count:,}. Check that {MIN_MAG} and "
                "{MAX_DEPTH:max_depth_km} are the map's own. Clusters also make the Poisson test too strict.",
                expected=score.expected,
                count=len(score.events),
            )
        )
    return score
