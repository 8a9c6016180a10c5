"""What a column's cells look like: their range, decimals, order and spread."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Array
from . import numbers
from .numbers import BLANKS, read_number, tidy
from .table import Table

QUANTITIES = {"lat": numbers.LATITUDE, "lon": numbers.LONGITUDE, "mag": numbers.MAGNITUDE, "depth": numbers.DEPTH}
NEARLY_ALL = 0.85
FEWEST_VALUES = 3
"""Fewer different values than this have no shape to go by."""


@dataclass(frozen=True)
class Contents:
    """A sample of one column's filled cells, in the table's order."""

    table: Table
    column: int

    @property
    def heading(self) -> str:
        return self.table.names[self.column]

    @cached_property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.table.sample(self.column) if tidy(cell) not in BLANKS]

    @cached_property
    def bare_numbers(self) -> Array:
        """NaN for a cell that is anything else."""
        return np.array([read_number(cell) for cell in self.cells])

    @cached_property
    def decimals(self) -> int:
        """The digits after the point that the longer cells have. Trailing zeros are often dropped from the rest."""
        counts = [len(match[1]) if (match := re.search(r"[.,]([0-9]+)", cell)) else 0 for cell in self.cells]
        return sorted(counts)[len(counts) * 2 // 3] if counts else 0

    def mostly(self, test: Callable[[str], object], share: float = 0.5) -> bool:
        """Whether more than ``share`` of the cells pass a test."""
        return sum(bool(test(cell)) for cell in self.cells) > share * len(self.cells)

    def within(self, low: float, high: float) -> bool:
        """Whether nearly all cells are bare numbers in a range."""
        return ((self.bare_numbers >= low) & (self.bare_numbers <= high)).sum() > NEARLY_ALL * len(self.cells)

    def counts(self, low: int, high: int) -> bool:
        """Whether they are whole numbers too."""
        return self.within(low, high) and not (self.bare_numbers > np.floor(self.bare_numbers)).any()

    def values(self, role: str) -> Array:
        """The cells that are possible for a role, as numbers."""
        quantity = QUANTITIES[role]
        values = np.array([quantity.read(cell) for cell in self.cells])
        return values[quantity.valid(values)]

    def can_be(self, role: str, share: float = NEARLY_ALL) -> bool:
        """Whether more than ``share`` of the cells are possible for a role."""
        return len(self.values(role)) > share * len(self.cells)

    def is_lettered(self, role: str) -> bool:
        """Whether the cells are angles with the hemisphere letters of a latitude, or of a longitude."""
        lettered = self.mostly(lambda cell: re.search("[A-Za-z]", cell))
        return lettered and self.can_be(role) and self.mostly(lambda cell: re.search("[0-9][.,\u00b0 ]+[0-9]", cell))

    def is_like_magnitudes(self) -> bool:
        """Magnitudes have decimals and lie close together, clear of zero, with their tail on the high side."""
        values = self._varied("mag")
        if not len(values) or not (values % 1).any():
            return False
        low, middle, high = np.percentile(values, [10, 50, 90])
        tail_is_low = len(values) >= 30 and middle - low > 2 * (high - middle)
        return bool(1.2 <= middle <= 7.5 and values.std() <= min(1.4, 0.55 * middle) and not tail_is_low)

    def is_like_depths(self) -> bool:
        """Depths start in the crust and spread widely. Serial numbers do too, but they are in order."""
        values = self._varied("depth")
        if not len(values):
            return False
        is_serial = len(values) > FEWEST_VALUES and (np.diff(values) > 0).all()
        starts_shallow = values.min() <= min(40, 0.5 * values.max())
        return bool(starts_shallow and np.median(values) >= 2 and not is_serial)

    def _varied(self, role: str) -> Array:
        values = self.values(role)
        return values if self.can_be(role) and len(set(values)) >= FEWEST_VALUES else values[:0]


def contents_of(table: Table) -> list[Contents]:
    """One for each column. None is sampled until it is asked about."""
    return [Contents(table, column) for column in range(len(table.names))]
