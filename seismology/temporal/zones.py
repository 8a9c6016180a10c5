"""A model in time fitted to each zone, for a map of background rate and branching ratio."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message
from ..core.parallel import map_chunks
from ..core.progress import Progress
from ..core.times import DAYS_PER_YEAR
from ..spatial.window import RATE_AREA_KM2
from .result import TemporalFit
from .triggering import acts_as_trend, background_count, without_idle_responses

ZONE_EVENTS = 30
OK = Message("ok")
TOO_FEW = Message("too few events")
NO_FIT = Message("no fit")
ACTS_AS_TREND = Message("acts as a trend")


@dataclass(frozen=True, repr=False)
class ZoneFits(Brief):
    """A value for each zone. ``background_rate`` is events a year, and ``rate_per_area`` the same per 10,000 km2."""

    status: Array
    n: Array
    background_rate: Array
    rate_per_area: Array
    branching_ratio: Array
    aic: Array


class _ZoneFit(NamedTuple):
    status: str
    background_rate: float = np.nan
    branching_ratio: float = np.nan
    aic: float = np.nan


def fit_zones(fit: TemporalFit, members: Sequence[Array], areas_km2: Array, progress: Progress) -> ZoneFits:
    """Fit the same form of model to each zone, whose ``members`` are places in the fit's catalogue."""
    fits = map_chunks(lambda events: _fit_zone(fit, events, progress.quiet()), members, progress)
    status, background_rate, branching_ratio, aic = map(np.array, zip(*fits))
    _remark(status, branching_ratio, progress)
    n = np.array([(fit.series.days[events] >= 0).sum() for events in members])
    rate_per_area = background_rate / np.where(areas_km2 > 0, areas_km2, np.nan) * RATE_AREA_KM2
    return ZoneFits(status, n, background_rate, rate_per_area, branching_ratio, aic)


def _fit_zone(whole: TemporalFit, events: Array, progress: Progress) -> _ZoneFit:
    series = replace(whole.series, days=whole.series.days[events], mag=whole.series.mag[events])
    if len(np.unique(series.fitted)) < ZONE_EVENTS:
        return _ZoneFit(TOO_FEW)
    try:
        estimate = without_idle_responses(whole.refit(series, progress=progress), progress)
    except InputError:
        return _ZoneFit(NO_FIT)
    if acts_as_trend(estimate, progress):
        return _ZoneFit(ACTS_AS_TREND, aic=estimate.aic)
    background_rate = background_count(estimate) / series.observed_days * DAYS_PER_YEAR
    return _ZoneFit(OK, background_rate, estimate.branching_ratio, estimate.aic)


def _remark(status: Array, branching_ratio: Array, progress: Progress) -> None:
    if count := (branching_ratio == 0).sum():
        progress.info(
            Message(
                "In {count:,} of the zones the fit has no response to their own events, so the ratio is 0.", count=count
            )
        )
    if count := (branching_ratio >= 1).sum():
        progress.warn(
            Message(
                "In {count:,} of the zones the branching ratio is 1 or more, so the process grows without end.",
                count=count,
            )
        )
    if count := (status == str(ACTS_AS_TREND)).sum():
        progress.warn(
            Message(
                "In {count:,} of the zones triggering cannot be told from a changing background, so they are left "
                "blank. Raise {MIN_MAG} if the network grew, or use larger zones.",
                count=count,
            )
        )
