"""Gridded seismicity: a truncated Gutenberg-Richter law at each of many points."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError

MAX_SOURCES = 2_000_000
LIMITS = {"depth_km": (0, 800), "a": (-40, 15), "b": (0.05, 4), "mmin": (0, 10), "mmax": (0, 10), "lat": (-90, 90)}


@dataclass(frozen=True)
class PointSources:
    """A source has 10^(a - b m1) - 10^(a - b m2) earthquakes a year from m1 to m2, between ``mmin`` and ``mmax``."""

    lon: Array
    lat: Array
    depth_km: Array
    a: Array
    b: Array
    mmin: Array
    mmax: Array
    regime: Array

    @classmethod
    def of(
        cls,
        lon: ArrayLike,
        lat: ArrayLike,
        depth_km: ArrayLike,
        a: ArrayLike,
        b: ArrayLike,
        mmin: ArrayLike,
        mmax: ArrayLike,
        regime: ArrayLike = Regime.CRUST,
    ) -> PointSources:
        """Checked sources; a single value stands for all of them."""
        given = (lon, lat, depth_km, a, b, mmin, mmax, regime)
        *numbers, regimes = np.broadcast_arrays(*(np.atleast_1d(np.asarray(values, dtype=float)) for values in given))
        lon, lat, depth_km, a, b, mmin, mmax = (values.copy() for values in numbers)
        sources = cls(lon, lat, depth_km, a, b, np.round(mmin, 5), np.round(mmax, 5), regimes.astype(np.int64))
        sources._check()
        return sources

    def _check(self) -> None:
        if len(self) > MAX_SOURCES:
            raise InputError(f"{len(self):,} point sources pass the limit of {MAX_SOURCES:,}. Use a coarser grid.")
        for name, (low, high) in {**LIMITS, "lon": (-720, 720), "regime": (0, len(Regime) - 1)}.items():
            values = getattr(self, name)
            for row in np.flatnonzero(~((values >= low) & (values <= high)))[:1]:
                found = "blank" if np.isnan(values[row]) else f"{values[row]:g}"
                raise InputError(f'In row {row + 1}, "{name}" is {found}. Give a number from {low} to {high}.')
        for row in np.flatnonzero(self.mmax <= self.mmin)[:1]:
            raise InputError(f'In row {row + 1}, "mmax" is {self.mmax[row]:g}. It must be above "mmin".')

    def __len__(self) -> int:
        return len(self.lon)

    def __getitem__(self, which: Array | slice) -> PointSources:
        return PointSources(*(getattr(self, column.name)[which] for column in fields(self)))

    @classmethod
    def joined(cls, parts: list[PointSources]) -> PointSources:
        return cls(*(np.concatenate([getattr(part, column.name) for part in parts]) for column in fields(cls)))

    @property
    def annual_rate(self) -> Array:
        """Earthquakes a year at each source."""
        return np.power(10, self.a - self.b * self.mmin) - np.power(10, self.a - self.b * self.mmax)

    def between(self, low: float, high: float) -> PointSources:
        """The same sources, with only their earthquakes between two magnitudes, which may be none."""
        return replace(self, mmin=np.clip(low, self.mmin, self.mmax), mmax=np.clip(high, self.mmin, self.mmax))


NO_POINTS = PointSources.of([], [], [], [], [], [], [])


def lattice(low: float, high: float, step: float) -> Array:
    """The centres of the bins, with edges at multiples of the step, that `shares_on_lattice` may use."""
    first, last = int(np.floor(low / step - 0.5)), int(np.floor(high / step + 0.5))
    return np.round((np.arange(first, last + 1) + 0.5) * step, 6)


def shares_on_lattice(b: Array, mmin: Array, mmax: Array, magnitudes: Array, step: float) -> Array:
    """The share of each law's earthquakes at each magnitude of a lattice.

    Bins run from ``mmin`` in whole steps, and the last stops at ``mmax``. A bin whose centre is not on the lattice
    is shared between the two magnitudes beside it.
    """
    count = int(np.ceil((mmax - mmin).max() / step - 1e-6))
    edges = np.minimum(mmin[:, None] + step * np.arange(count + 1), mmax[:, None])
    shares = -np.diff(10 ** (-b[:, None] * (edges - mmin[:, None])), axis=1)
    shares /= shares.sum(axis=1, keepdims=True)
    position = np.round(((edges[:, 1:] + edges[:, :-1]) / 2 - magnitudes[0]) / step, 6)
    below = np.clip(position.astype(np.int64), 0, len(magnitudes) - 2)
    flat = (below + len(magnitudes) * np.arange(len(b))[:, None]).ravel()
    upper, size = (shares * (position - below)).ravel(), len(b) * len(magnitudes)
    return (np.bincount(flat, shares.ravel() - upper, size) + np.bincount(flat + 1, upper, size)).reshape(len(b), -1)
