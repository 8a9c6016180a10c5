"""The slip on a fault's plane, from the parts that GEM's Global Active Faults gives where it has no net rate."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from .fault_numbers import Estimate

STEEPEST_SHORTENING_DIP = 85.0
"""On a steeper plane, any shortening would take an absurd slip."""


@dataclass(frozen=True)
class SlipParts:
    """``given`` holds some of `SLIP_PARTS`, in mm a year. Extension is negative shortening."""

    given: Mapping[str, Estimate]

    def net(self, dip: float) -> Estimate:
        """The length of the slip vector. A part without a range counts at its best value in the range of the whole."""
        along = [self.given["strike_slip_rate"].size()] if "strike_slip_rate" in self.given else []
        parts = along + self._down_dip(dip)

        def total(bounds: list[float]) -> float:
            if all(map(math.isnan, bounds)):
                return math.nan
            return math.hypot(*(part.best if math.isnan(bound) else bound for part, bound in zip(parts, bounds)))

        best = math.hypot(*(part.best for part in parts))
        return Estimate(best, total([part.least for part in parts]), total([part.most for part in parts]))

    def rake(self, dip: float | None) -> float | None:
        """The rake that the parts show, if any is across the strike. A negative one means normal faulting."""
        across = [self._best(key) for key in ("shortening_rate", "dip_slip_rate", "vert_slip_rate") if self._best(key)]
        if not across:
            return None
        down_dip = math.hypot(*(part.best for part in self._down_dip(dip or 45)))
        return math.degrees(math.atan2(math.copysign(down_dip, across[0]), abs(self._best("strike_slip_rate"))))

    def loses_shortening(self, dip: float) -> bool:
        return bool(self._best("shortening_rate")) and not self._down_dip(dip)

    def _best(self, key: str) -> float:
        return self.given[key].best if key in self.given else 0.0

    def _down_dip(self, dip: float) -> list[Estimate]:
        """The dip slip, or its two parts at right angles."""
        sizes = {key: part.size() for key, part in self.given.items() if part.best}
        throw, heave = sizes.get("vert_slip_rate"), sizes.get("shortening_rate")
        if "dip_slip_rate" in sizes:
            return [sizes["dip_slip_rate"]]
        if throw and heave:
            return [throw, heave]
        if throw:
            return [throw.times(1 / math.sin(math.radians(dip)))]
        if heave and dip <= STEEPEST_SHORTENING_DIP:
            return [heave.times(1 / math.cos(math.radians(dip)))]
        return []
