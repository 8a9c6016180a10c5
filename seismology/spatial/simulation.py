"""Simulated epicentres."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..core.arrays import Array
from ..core.errors import TooLarge
from ..geo.earth import RADIUS_KM, local_frames, to_lonlat
from ..geo.raster import RasterGrid
from .cluster_kernels import ClusterKernel

MAX_POINTS = 8_000_000
MAX_MARGIN_KM = 1500.0


@dataclass(frozen=True)
class PointProcess:
    """``intensity`` is in events per km2 by pixel. Without a finite ``kappa_per_km2`` the process is Poisson."""

    grid: RasterGrid
    intensity: Array
    kernel: ClusterKernel = ClusterKernel.THOMAS
    kappa_per_km2: float = np.nan
    scale_km: float = np.nan

    @cached_property
    def _running_mass(self) -> Array:
        return np.cumsum(self.intensity * np.nan_to_num(self.grid.areas_km2()))

    @property
    def expected(self) -> float:
        return float(self._running_mass[-1])

    def scatter(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """The longitudes and latitudes of that many independent points."""
        row, column = np.divmod(
            np.searchsorted(self._running_mass, rng.random(count) * self.expected, "right"), self.grid.columns
        )
        return self.grid.lonlat_at(row + rng.random(count), column + rng.random(count))

    def simulate(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Offspring are drawn at a rate that is surely high enough, and thinned: the highest near their parent for
        those that stay near, and the highest anywhere for the few that go far."""
        if not np.isfinite(self.kappa_per_km2):
            return self.scatter(rng, rng.poisson(_checked(self.expected)))
        lon, lat = self._parents(rng)
        row, column = (
            np.clip(np.nan_to_num(at), 0, size - 1).astype(int)
            for at, size in zip(self.grid.position_of(lon, lat), self.grid.shape)
        )
        near = self.kernel.near_share
        bounds = np.append(self._highest_near[row, column], np.full(len(lon), self.intensity.max()))
        means = bounds / self.kappa_per_km2 * np.repeat([near, 1 - near], len(lon))
        _checked(means.sum())
        source = np.repeat(np.arange(len(means)), rng.poisson(means))
        chance = np.where(source < len(lon), near, 1 - near) * rng.random(len(source)) + near * (source >= len(lon))
        angle, turn = (
            np.minimum(self.kernel.radius_km(chance, self.scale_km) / RADIUS_KM, np.pi),
            rng.uniform(0, 2 * np.pi, len(source)),
        )
        steps = np.column_stack([np.cos(angle), np.sin(angle) * np.cos(turn), np.sin(angle) * np.sin(turn)])
        lon, lat = to_lonlat(np.einsum("ni,nij->nj", steps, local_frames(lon, lat)[source % max(len(lon), 1)]))
        pixel = self.grid.pixel_of(lon, lat)
        kept = (pixel >= 0) & (rng.random(len(source)) * bounds[source] < self.intensity.ravel()[pixel])
        return lon[kept], lat[kept]

    @cached_property
    def _highest_near(self) -> Array:
        rows, columns = (np.linspace(0, size - 1, 5) for size in self.grid.shape)
        shortest = np.nanmin(np.linalg.norm(self.grid.sides_km(rows[:, None], columns), axis=-1), axis=(1, 2))
        reach = np.minimum(
            np.ceil(1.1 * self.kernel.radius_km(self.kernel.near_share, self.scale_km) / shortest) + 1, self.grid.shape
        )
        return np.asarray(ndimage.maximum_filter(self.intensity, 2 * reach.astype(int) + 1))

    def _parents(self, rng: np.random.Generator) -> tuple[Array, Array]:
        box = self.grid.extent.grown(min(float(self.kernel.radius_km(0.995, self.scale_km)), MAX_MARGIN_KM), 0.01)
        low, high = np.sin(np.radians([box.south, box.north]))
        count = rng.poisson(_checked(self.kappa_per_km2 * RADIUS_KM**2 * np.radians(box.width) * (high - low)))
        return rng.uniform(box.west, box.east, count), np.degrees(np.arcsin(rng.uniform(low, high, count)))


def _checked(count: float) -> float:
    if not count <= MAX_POINTS:
        raise TooLarge(
            f"A simulation would take over {MAX_POINTS:,} points. Simulate less time, or set SIMULATIONS to 0."
        )
    return count
