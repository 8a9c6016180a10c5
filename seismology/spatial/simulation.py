"""Simulated epicentres."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import TooLarge
from ..geo.earth import RADIUS_KM, local_frames, to_lonlat
from ..geo.raster import RasterGrid
from .cluster_kernels import ClusterKernel

MAX_POINTS = 8_000_000
MAX_MARGIN_KM = 1500.0


@dataclass(frozen=True, repr=False)
class PointProcess(Brief):
    """``intensity`` is in events per km2 by pixel. Without a finite ``kappa_per_km2`` the process is Poisson."""

    grid: RasterGrid
    intensity: Array
    kernel: ClusterKernel = ClusterKernel.THOMAS
    kappa_per_km2: float = np.nan
    scale_km: float = np.nan

    @cached_property
    def _running_mass(self) -> Array:
        return np.cumsum(self.intensity * np.nan_to_num(self.grid.areas_km2()))

    def _headline(self) -> dict[str, object]:
        return {"expected": self.expected, "kappa_per_km2": self.kappa_per_km2, "scale_km": self.scale_km}

    @property
    def expected(self) -> float:
        """The mean number of points."""
        return float(self._running_mass[-1])

    def scatter(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """The longitudes and latitudes of that many independent points."""
        pixel = np.searchsorted(self._running_mass, rng.random(count) * self.expected, "right")
        row, column = np.divmod(pixel, self.grid.columns)
        return self.grid.lonlat_at(row + rng.random(count), column + rng.random(count))

    def simulate(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """The longitudes and latitudes of one pattern.

        Offspring are drawn at an intensity that is surely high enough, and thinned. Each parent has two broods: one
        stays near, and takes the highest intensity near the parent; the few that go far take the highest anywhere.
        """
        if not np.isfinite(self.kappa_per_km2):
            return self.scatter(rng, rng.poisson(_checked(self.expected)))
        parent_lon, parent_lat = self._parents(rng)
        parents = len(parent_lon)
        near_share = self.kernel.near_share
        ceiling = np.append(self._highest_near(parent_lon, parent_lat), np.full(parents, self.intensity.max()))
        mean_sizes = ceiling / self.kappa_per_km2 * np.repeat([near_share, 1 - near_share], parents)
        _checked(mean_sizes.sum())
        brood = np.repeat(np.arange(2 * parents), rng.poisson(mean_sizes))
        goes_far = brood >= parents
        parent = np.where(goes_far, brood - parents, brood)

        uniform = rng.random(len(brood))
        quantile = np.where(goes_far, near_share + (1 - near_share) * uniform, near_share * uniform)
        distance_km = self.kernel.radius_km(quantile, self.scale_km)
        azimuth = rng.uniform(0, 2 * np.pi, len(brood))
        lon, lat = _displaced(local_frames(parent_lon, parent_lat)[parent], distance_km, azimuth)

        pixel = self.grid.pixel_of(lon, lat)
        kept = (pixel >= 0) & (rng.random(len(brood)) * ceiling[brood] < self.intensity.ravel()[pixel])
        return lon[kept], lat[kept]

    def _highest_near(self, lon: Array, lat: Array) -> Array:
        """The highest intensity that the near offspring of parents can reach. Parents may lie beyond the grid."""
        row, column = np.nan_to_num(self.grid.position_of(lon, lat))
        row = np.clip(row, 0, self.grid.rows - 1).astype(int)
        column = np.clip(column, 0, self.grid.columns - 1).astype(int)
        return self._dilated_intensity[row, column]

    @cached_property
    def _dilated_intensity(self) -> Array:
        rows = np.linspace(0, self.grid.rows - 1, 5)
        columns = np.linspace(0, self.grid.columns - 1, 5)
        sides_km = np.linalg.norm(self.grid.sides_km(rows[:, None], columns), axis=-1)
        near_km = self.kernel.radius_km(self.kernel.near_share, self.scale_km)
        pixels = np.ceil(1.1 * near_km / np.nanmin(sides_km, axis=(1, 2))) + 1
        pixels = np.minimum(pixels, self.grid.shape).astype(int)
        return np.asarray(ndimage.maximum_filter(self.intensity, 2 * pixels + 1))

    def _parents(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """A homogeneous Poisson process, over the grid and as far around as offspring may come from."""
        margin_km = min(float(self.kernel.radius_km(0.995, self.scale_km)), MAX_MARGIN_KM)
        box = self.grid.extent.grown(margin_km, 0.01)
        sin_south, sin_north = np.sin(np.radians([box.south, box.north]))
        expected = self.kappa_per_km2 * RADIUS_KM**2 * np.radians(box.width) * (sin_north - sin_south)
        count = rng.poisson(_checked(expected))
        lon = rng.uniform(box.west, box.east, count)
        lat = np.degrees(np.arcsin(rng.uniform(sin_south, sin_north, count)))
        return lon, lat


def _displaced(frames: Array, distance_km: Array, azimuth: Array) -> tuple[Array, Array]:
    """The ends of great-circle steps from the origins of `local_frames`."""
    arc = np.minimum(distance_km / RADIUS_KM, np.pi)
    up_north_east = np.column_stack([np.cos(arc), np.sin(arc) * np.cos(azimuth), np.sin(arc) * np.sin(azimuth)])
    return to_lonlat(np.einsum("ni,nij->nj", up_north_east, frames))


def _checked(count: float) -> float:
    if not count <= MAX_POINTS:
        raise TooLarge(
            "A simulation would take over {limit:,} points. Simulate less time, or set {SIMULATIONS} to 0.",
            limit=MAX_POINTS,
        )
    return count
