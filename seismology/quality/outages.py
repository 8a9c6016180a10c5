"""Outages: silences that a recording network would almost never have."""

from __future__ import annotations

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation, no_gaps
from ..core.arrays import Array
from ..core.progress import Progress
from ..core.times import TIME, to_days

MIN_DAYS = 7.0
NEIGHBOURS = 500
FALSE_ALARM = 1e-3
MARGIN = 1.5
"""Real catalogues have quiet spells a little longer than a Poisson process would."""


def find_outages(time: Array, min_days: float = MIN_DAYS) -> tuple[Array, Array]:
    """The start and end of each outage, and the number of events that it would have held.

    A silence is judged by the quieter of the stretches before and after it, so that neither a growing network nor
    the end of an aftershock sequence looks like one. The rate of a stretch comes from its longer waits, which
    aftershocks and other outages hardly change.
    """
    times = np.unique(np.asarray(time, dtype=TIME))
    waits = np.diff(to_days(times))
    if len(waits) < 30:
        return no_gaps(), np.empty(0)
    needed = MARGIN * np.log(len(waits) / FALSE_ALARM)
    found, missed = [], []
    for at in np.flatnonzero(waits >= max(min_days, needed * np.quantile(waits, 0.1))):
        sides = [waits[max(at - NEIGHBOURS, 0) : at], waits[at + 1 : at + 1 + NEIGHBOURS]]
        sides = [side for side in sides if len(side) >= 20] or [np.concatenate(sides)]
        expected = waits[at] / max(_quiet_wait(side) for side in sides)
        if expected >= needed:
            found.append(at)
            missed.append(expected)
    first = np.array(found, dtype=np.int64)
    return np.column_stack([times[first], times[first + 1]]), np.array(missed)


def warn_of_unsound_span(catalog: Catalog, observation: Observation, progress: Progress) -> None:
    """For an observation that was given no outages."""
    days = Observation(
        observation.start, observation.end, find_outages(catalog.time[~np.isnat(catalog.time)])[0]
    ).gap_days
    if days > 0.01 * observation.days:
        progress.warn(
            f"The catalogue seems to have {days:,.0f} days of outage, which count here as days without earthquakes. "
            "Run auditcatalog, and give its outages as GAPS."
        )
    if observation.days < 1:
        progress.warn("The events span under a day, so rates a year mean nothing. Give START and END.")


def _quiet_wait(waits: Array) -> float:
    """The mean wait of the Poisson process whose long waits match these."""
    share = min(0.97, 1 - 2 / len(waits))
    high, middle = np.quantile(waits, [share, 0.7])
    return float(max(high / -np.log1p(-share), (high - middle) / np.log(0.3 / (1 - share))))
