"""A model in time fitted to each zone, for a map of background rate and branching ratio."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..core.parallel import map_chunks
from ..core.progress import Progress
from ..core.times import DAYS_PER_YEAR
from ..figures.legends import RATES, Classes, Graduated, log_breaks
from ..geo.earth import RATE_AREA_KM2
from ..recurrence.zonewise import with_gaps
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from ..tables.zones import Zones
from .series import Series
from .triggering import AnyEstimate, acts_as_trend, background_count, without_idle_responses

ZONE_EVENTS = 30
OK = Message("ok")
TOO_FEW = Message("too few events")
NO_FIT = Message("no fit")
ACTS_AS_TREND = Message("acts as a trend")
Refit = Callable[..., AnyEstimate]
"""Given a series and ``progress``, it fits the form of model that the whole catalogue got."""


@dataclass(frozen=True, repr=False)
class ZoneFits(Brief, Tabular):
    """A value for each zone. ``background_rate`` is events a year, and ``rate_per_area`` the same per 10,000 km2."""

    zones: Zones
    status: Array
    n: Array
    background_rate: Array
    rate_per_area: Array
    branching_ratio: Array
    aic: Array
    simulated: bool

    def _headline(self) -> dict[str, object]:
        return {"zones": len(self.zones), "fitted": np.isfinite(self.background_rate).sum()}

    def columns(self) -> list[Column]:
        return [
            Column("status", self.status, tr("Status")),
            Column("n", self.n, tr("Events")),
            Column("background_rate", self.background_rate, tr("Background events a year")),
            Column("rate_per_area", self.rate_per_area, tr("The same per 10,000 km\u00b2")),
            Column("branching_ratio", self.branching_ratio, tr("Branching ratio")),
            Column("aic", self.aic, "AIC"),
        ]

    @property
    def style(self) -> Graduated:
        classes = Classes(
            self.zones.titled(tr("Background rate")),
            tr("a year per 10,000 km\u00b2"),
            log_breaks(self.rate_per_area),
            RATES,
        )
        return with_gaps(Graduated("rate_per_area", classes, tr("no figures")), self.rate_per_area, self.status)

    def to_layer(self) -> Layer:
        return self.zones.with_columns(self.columns()).styled(self.style)


class _ZoneFit(NamedTuple):
    status: str
    background_rate: float = np.nan
    branching_ratio: float = np.nan
    aic: float = np.nan


def fit_zones(whole: Series, zones: Zones, refit: Refit, simulated: bool, progress: Progress) -> ZoneFits:
    """Fit each zone's part of a series, and keep only the responses that its events call for."""
    fits = map_chunks(lambda events: _fit_zone(whole, events, refit, progress.quiet()), zones.members, progress)
    status, background_rate, branching_ratio, aic = map(np.array, zip(*fits))
    _remark(status, branching_ratio, progress)
    n = np.array([(whole.days[events] >= 0).sum() for events in zones.members])
    areas_km2 = zones.areas_km2()
    rate_per_area = background_rate / np.where(areas_km2 > 0, areas_km2, np.nan) * RATE_AREA_KM2
    return ZoneFits(zones, status, n, background_rate, rate_per_area, branching_ratio, aic, simulated)


def _fit_zone(whole: Series, events: Array, refit: Refit, progress: Progress) -> _ZoneFit:
    series = replace(whole, days=whole.days[events], mag=whole.mag[events])
    if len(np.unique(series.fitted)) < ZONE_EVENTS:
        return _ZoneFit(TOO_FEW)
    try:
        estimate = without_idle_responses(refit(series, progress=progress), progress)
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
