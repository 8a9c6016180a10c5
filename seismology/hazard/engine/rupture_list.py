"""Ruptures one by one, as seen from sites: what the numpy twins add up, and what disaggregation sorts into bins."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...core.arrays import Array
from ...core.parallel import slices
from ...ground_motion.scenario import Scenario
from ..ground import Ground
from .exceedance import LEVELS_AT_ONCE, DistanceAxis
from .tables import RuptureSet, hypocentral_km

Task = Callable[[], Array]
"""Some of the work for some sites. It gives rates by site and level."""


class Lookup(NamedTuple):
    """One ground-motion model's chances of exceedance, in a form that numba takes.

    ``main`` is for main shocks, by the Joyner-Boore distance if ``by_rjb`` and else by rupture distance, to
    ``reach_km``. ``aftershocks`` is by epicentral distance, to ``epicentral_reach_km``; it is empty without any.
    """

    by_rjb: bool
    main: Array
    reach_km: float
    aftershocks: Array
    epicentral_reach_km: float


@dataclass(frozen=True)
class RuptureList:
    """``row`` is each rupture's magnitude, as a row of the tables. ``centre_km`` is to its epicentre.

    ``geometry`` has further fields of a `Scenario`, where they were asked for.
    """

    site: Array
    row: Array
    rate: Array
    rjb_km: Array
    rrup_km: Array
    centre_km: Array
    geometry: Mapping[str, Any] = field(default_factory=dict)

    def scenario(self, chosen: Array, rupture_set: RuptureSet, depth_km: Array, ground: Ground) -> Scenario:
        """Some of the ruptures, as a ground-motion model takes them."""
        known = {name: values[chosen] if np.ndim(values) else values for name, values in self.geometry.items()}
        known.update(rjb=self.rjb_km[chosen], rhypo=hypocentral_km(self.centre_km[chosen], depth_km[chosen]))
        mag = np.array(rupture_set.magnitudes)[self.row[chosen]]
        return Scenario.of(mag, self.rrup_km[chosen], depth_km[chosen], rake=rupture_set.rake, **known, **vars(ground))

    def add_chances(self, out: Array, chosen: Array, chance: Array, lookup: Lookup) -> None:
        """Like `add_to`, for some ruptures whose main shocks' chances of exceedance are given by level."""
        count = len(chance)
        if len(lookup.aftershocks):
            one_by_one = np.arange(count), np.ones(1), count
            rows, km = self.row[chosen], self.centre_km[chosen]
            chance = chance + (1 - chance) * _read(lookup.aftershocks, lookup.epicentral_reach_km, rows, km, one_by_one)
        rates = self.rate[chosen].astype(np.float32)
        out += sparse.csc_matrix((rates, self.site[chosen], np.arange(count + 1)), (len(out), count)) @ chance

    def add_to(self, out: Array, lookup: Lookup, main_row_shift: Array | int = 0) -> None:
        """Add the rates of exceedance to ``out``, which is by site and level."""
        km = np.where(self.rrup_km < lookup.reach_km, self.rjb_km if lookup.by_rjb else self.rrup_km, np.inf)
        main_rows = self.row + main_row_shift
        if not len(lookup.aftershocks):
            out += _read(lookup.main, lookup.reach_km, main_rows, km, (self.site, self.rate, len(out)))
            return
        for part in slices(len(km), 16_384):
            chosen = np.arange(part.start, part.stop)
            one_by_one = np.arange(len(chosen)), np.ones(1), len(chosen)
            chance = _read(lookup.main, lookup.reach_km, main_rows[part], km[part], one_by_one)
            self.add_chances(out, chosen, chance, lookup)


def _read(table: Array, reach_km: float, row: Array, km: Array, sums: tuple[Array, Array, int]) -> Array:
    """Interpolate rows of a table. ``sums`` is the sum that each goes to, its weight there, and the number of sums."""
    target, weight, count = sums
    flat = table.reshape(-1, LEVELS_AT_ONCE)
    axis = DistanceAxis(reach_km, table.shape[-2])
    return axis.interpolator(target, row, km, weight, (count, len(flat) // axis.size)) @ flat
