"""Hold the slip rates of crustal faults to what a long catalogue allows.

Geologists know slow slip only roughly, some slip is aseismic, and maps count some faults twice. If a region's faults
should have given n large earthquakes while a catalogue watched, and it gives N beside them, their rates are multiplied
by (w + N) / (w + n). That is the posterior mean under a gamma prior of mean 1 and shape w, so decades change little and
centuries much. No rate is raised, and none falls below the least slip that its map allows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Array
from ...core.effects import LocalWarning
from ...core.progress import Progress
from ...geo.earth import RADIUS_KM, unit_vectors
from ..points import RECORD_MAG, PointSources
from .fault import Fault, listed

PRIOR_EVENTS = 4.0
"""The w above. It takes a region's slip rates to be good to a half."""
LEAST_FACTOR = 0.7
"""For a slip rate that comes without a range."""
REGION_KM, NODE_KM = 250.0, 50.0
"""A region is a Gaussian of the first width. Points are summed at nodes of the second spacing."""
NOTABLE_FACTOR = 0.8


def held_to_record(faults: Sequence[Fault], beside: PointSources, progress: Progress) -> tuple[Fault, ...]:
    """Rates that were given directly stay as they are, and so do faults ``beside`` points without ``record_years``."""
    watched = beside[beside.record_years > 0]
    own = [at for at, fault in enumerate(faults) if fault.regime.is_crustal and fault.slip_mm_a_year > 0]
    if not (len(watched) and own):
        return tuple(faults)
    places_km = unit_vectors(watched.lon, watched.lat) * RADIUS_KM
    centres_km = np.array([_middle_km(faults[at]) for at in own])
    gap_km, nearest = cKDTree(places_km).query(centres_km)
    years = watched.record_years[nearest] * (gap_km <= np.maximum(watched.cell_km[nearest], NODE_KM / 2))
    rates = [float(faults[at].magnitudes.integral(RECORD_MAG, 10)) for at in own]

    by_faults = _regional_sums(centres_km, years * rates, centres_km)
    by_catalogue = _regional_sums(
        places_km, watched.record_years * watched.between(RECORD_MAG, 10).annual_rate, centres_km
    )
    factors = np.where(years > 0, np.minimum((PRIOR_EVENTS + by_catalogue) / (PRIOR_EVENTS + by_faults), 1), 1)

    factors = np.maximum(factors, [_least_factor(faults[at]) for at in own])
    held = list(faults)
    for at, factor in zip(own, factors):
        held[at] = _slowed(faults[at], float(factor))
    _report([faults[at].name for at in own], factors, progress)
    return tuple(held)


def _least_factor(fault: Fault) -> float:
    least, most = fault.slip_range
    return least / fault.slip_mm_a_year if least <= fault.slip_mm_a_year and least < most else LEAST_FACTOR


def _slowed(fault: Fault, factor: float) -> Fault:
    least, most = fault.slip_range
    return replace(
        fault,
        magnitudes=fault.magnitudes.times(factor),
        slip_mm_a_year=fault.slip_mm_a_year * factor,
        slip_range=(least * factor, most * factor),
    )


def _middle_km(fault: Fault) -> Array:
    centres_km = fault.surface.shadow_circles()[0]
    return centres_km[len(centres_km) // 2]


def _regional_sums(places_km: Array, counts: Array, centres_km: Array) -> Array:
    cubes, node = np.unique(np.round(places_km / NODE_KM), axis=0, return_inverse=True)
    pairs = cKDTree(centres_km).sparse_distance_matrix(
        cKDTree(cubes * NODE_KM), 3 * REGION_KM, output_type="coo_matrix"
    )
    pairs.data = np.exp(-((pairs.data / REGION_KM) ** 2) / 2)
    return np.asarray(pairs @ np.bincount(node.ravel(), counts))


def _report(names: list[str], factors: Array, progress: Progress) -> None:
    lowered = np.flatnonzero(factors < 0.99)
    if not len(lowered):
        return
    say = progress.warn if factors.min() < NOTABLE_FACTOR else progress.info
    say(
        LocalWarning(
            "Slip rates promise more earthquakes from M {mag:g} up than the catalogue has recorded round these faults, "
            "so their rates are lowered, to as little as {percent:.0f} %: {names}. To keep a fault's rate, give it as "
            "annual_rate.",
            mag=RECORD_MAG,
            percent=100 * factors.min(),
            names=listed(names[at] for at in lowered[np.argsort(factors[lowered], kind="stable")]),
        )
    )
