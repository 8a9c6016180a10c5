"""Ruptures one by one, as seen from sites: what the numpy twins add up, and what disaggregation sorts into bins."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Array
from ...core.parallel import slices
from .exceedance import LEVELS_AT_ONCE, Axis

Task = Callable[[], Array]
"""Some of the work for some sites. It gives rates by site and level."""


@dataclass(frozen=True)
class RuptureList:
    """``row`` is each rupture's magnitude, as a row of the tables. ``centre_km`` is to its epicentre."""

    site: Array
    row: Array
    rate: Array
    rjb_km: Array
    rrup_km: Array
    centre_km: Array

    def add_to(
        self,
        out: Array,
        by_rjb: bool,
        table: Array,
        reach_km: float,
        after: Array,
        after_km: float,
        shift: Array | int = 0,
    ) -> None:
        """Add the rates of exceedance to ``out``, given the tables for main shocks and for their aftershocks.

        ``shift`` is added to the rows of the first table.
        """
        km = np.where(self.rrup_km < reach_km, self.rjb_km if by_rjb else self.rrup_km, np.inf)
        axis, flat = Axis(reach_km, table.shape[1]), table.reshape(-1, LEVELS_AT_ONCE)
        rows = self.row + shift
        if not len(after):
            out += axis.mixer(self.site, rows, km, self.rate, (len(out), len(table))) @ flat
            return
        after_axis, after_flat = Axis(after_km, after.shape[1]), after.reshape(-1, LEVELS_AT_ONCE)
        for part in slices(len(km), 16_384):
            each, row, one = np.arange(len(km[part])), self.row[part], np.ones(1)
            shape = len(each), len(after)
            chance = axis.mixer(each, rows[part], km[part], one, (len(each), len(table))) @ flat
            chance += (1 - chance) * (after_axis.mixer(each, row, self.centre_km[part], one, shape) @ after_flat)
            rates, shape_by_site = self.rate[part].astype(np.float32), (len(out), len(each))
            out += sparse.csc_matrix((rates, self.site[part], np.arange(len(each) + 1)), shape_by_site) @ chance
