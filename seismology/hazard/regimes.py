"""Tectonic regimes."""

from __future__ import annotations

from enum import IntEnum


class Regime(IntEnum):
    """Shallow crust, the plate interface of a subduction zone, or the sinking slab."""

    CRUST = 0
    INTERFACE = 1
    SLAB = 2

    @property
    def label(self) -> str:
        return self.name.lower()
