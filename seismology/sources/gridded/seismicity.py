"""What a catalogue and its trenches say of earthquake rates. Nothing here depends on a map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...catalog.events import MAG_TOLERANCE, Catalog
from ...catalog.observation import Observation
from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...core.effects import CountedWarning
from ...core.errors import InputError
from ...core.messages import Message, joined
from ...core.progress import Progress
from ...quality.coverage import coverages
from ...quality.detection import Detection, fit_detection
from ..trenches import Trench, gauged
from .activity import B_VALUES, LEAST_MMAX, Activity, activity_of
from .megathrust import GREAT_MAG, SMALLEST_CLASS, Megathrust
from .membership import DEEPEST_KM, Membership, membership_of
from .mmax import MMAX_MARGIN, LargeEvents
from .settings import SourceSettings

FEWEST_EVENTS, TRUSTED_EVENTS = 30, 100
USUAL_LOWEST_MAG, ENOUGH_EVENTS = 4.5, 1000
"""Smaller events are on other scales than Mw, and often not tectonic. They count only to make up this number."""


@dataclass(frozen=True)
class Seismicity:
    """``detection`` has the events that ``membership`` and the ``activities`` refer to, and which of them count.

    A regime without events has no activity. ``interface_mmax`` has a value for each trench.
    """

    settings: SourceSettings
    detection: Detection
    trenches: list[Trench]
    membership: Membership
    activities: dict[Regime, Activity]
    large: LargeEvents
    interface_mmax: list[float]

    @property
    def mc(self) -> float:
        """The one that was given, or else that of the usual event's place and period."""
        if self.settings.mc is not None:
            return self.settings.mc
        by_event = np.sort(self.detection.mc_by_epoch()[self.detection.epoch])
        return float(by_event[len(by_event) // 2])

    @property
    def counts(self) -> dict[Regime, int]:
        """The events that set the rates, in each regime that has some."""
        counts = self.membership.shares @ self.detection.counted
        return {regime: round(counts[regime]) for regime in self.activities}

    def on_trench(self, number: int) -> Activity | None:
        """The activity of one trench's interface."""
        interface = self.activities.get(Regime.INTERFACE)
        if interface is None:
            return None
        own = interface[(self.membership.trench[interface.rows] == number) & (interface.rate > 0)]
        return own if len(own) else None

    def megathrust(self, number: int) -> Megathrust | None:
        """A trench's great earthquakes, if it is large enough for them and has a rate."""
        if self.interface_mmax[number] < GREAT_MAG + SMALLEST_CLASS:
            return None
        along_km, great_rates = np.zeros((2, 0))
        if (activity := self.on_trench(number)) is not None:
            along_km, great_rates = self.membership.place.along_km[activity.rows], activity.rate_from(GREAT_MAG)
        trench, mmax = self.trenches[number], self.interface_mmax[number]
        found = Megathrust.of(trench, mmax, along_km, great_rates, self.settings.coupling)
        return found if found.rate.any() else None


def fit_seismicity(
    main_shocks: Catalog,
    observed: Observation | float,
    trenches: Sequence[Trench],
    settings: SourceSettings,
    progress: Progress,
    earlier: Catalog | None = None,
) -> Seismicity:
    """``earlier`` events add to no rate, but can raise an Mmax."""
    events = _usable(main_shocks, progress)
    lowest_mag = _lowest_mag(events.mag, settings.mc)
    _check_enough(events.mag[events.mag >= (settings.mc or lowest_mag) - MAG_TOLERANCE])
    pattern = fit_detection(events, observed, lowest_mag, coverages(main_shocks), progress)
    level = pattern if settings.mc is None else pattern.from_magnitude(settings.mc)
    _check_enough(level.events.mag[level.counted])

    trenches = gauged(trenches, events)
    progress.check()
    membership = membership_of(pattern.events, trenches)
    progress.check()
    activities = {
        Regime(regime): activity_of(pattern, level, share)
        for regime, share in enumerate(membership.shares)
        if share[pattern.counted].any()
    }
    progress.check()
    catalogs = [events] if earlier is None or not len(earlier) else [events, earlier]
    large = LargeEvents.among(catalogs, trenches, settings.mmax or LEAST_MMAX - MMAX_MARGIN)
    interface_mmax = [settings.mmax or large.interface_mmax(*each) for each in enumerate(trenches)]
    fit = Seismicity(settings, level, trenches, membership, activities, large, interface_mmax)
    _report(fit, progress)
    return fit


def _usable(catalog: Catalog, progress: Progress) -> Catalog:
    is_deep = catalog.depth_km > DEEPEST_KM
    if is_deep.any():
        progress.info(
            Message(
                "Not made into sources: {deep:,} events deeper than {km:g} km, where no ground-motion model here "
                "applies.",
                deep=is_deep.sum(),
                km=DEEPEST_KM,
            )
        )
    if unknown := int(np.isnan(catalog.depth_km).sum()):
        progress.warn(
            CountedWarning(
                "{count:,} events have no depth, and are taken to be shallow.", count=unknown, out_of=len(catalog)
            )
        )
    _check_enough(catalog.mag[~is_deep])
    return catalog[~is_deep]


def _lowest_mag(mag: Array, mc: float | None) -> float:
    tenths, counts = np.unique(np.round(mag, 1), return_counts=True)
    with_enough = np.sort(mag)[-min(ENOUGH_EVENTS, len(mag))]
    lowest = min(USUAL_LOWEST_MAG, max(with_enough, tenths[counts.argmax()]))
    return float(lowest if mc is None else min(lowest, mc))


def _check_enough(mag: Array) -> None:
    if len(mag) < FEWEST_EVENTS or not np.ptp(mag):
        raise InputError(
            "Sources need {least} well recorded events of several magnitudes, down to {km:g} km, and there are "
            "{count:,}. Use a longer catalogue or one of a larger area, or a lower {MC}.",
            least=FEWEST_EVENTS,
            km=DEEPEST_KM,
            count=len(mag),
        )


def _report(fit: Seismicity, progress: Progress) -> None:
    counted = fit.detection.events.mag[fit.detection.counted]
    tally = joined(
        Message("{count:,} {regime}", count=count, regime=regime.word) for regime, count in fit.counts.items()
    )
    progress.info(
        Message(
            "The sources' rates rest on the events from M {mag:.1f} up, where and when their size was recorded: "
            "{tally}.",
            mag=counted.min(),
            tally=tally,
        )
    )
    if len(counted) < TRUSTED_EVENTS:
        progress.warn(
            Message("The sources rest on only {count:,} events, so their rates are uncertain.", count=len(counted))
        )
    for regime, activity in fit.activities.items():
        if not B_VALUES[0] + 0.05 < activity.usual_b < B_VALUES[-1] - 0.05:
            progress.warn(
                Message(
                    "In the {regime}, b is outside {low:g} to {high:g}, and is held at that limit. Check {MC}, and "
                    "the catalogue's magnitudes.",
                    regime=regime.word,
                    low=B_VALUES[0],
                    high=round(B_VALUES[-1], 1),
                )
            )
    mmax = fit.settings.mmax
    if mmax is not None and fit.large.mag.max(initial=0) > mmax + MAG_TOLERANCE:
        progress.warn(
            Message(
                "{MMAX} is {mmax:g}, but the catalogue has a {regime} event of M {mag:.1f}.",
                mmax=mmax,
                regime=Regime(fit.large.regime[fit.large.mag.argmax()]).word,
                mag=fit.large.mag.max(),
            )
        )
