"""How offspring scatter about their parent."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from ..core.arrays import Array


class ClusterKernel(IntEnum):
    """The scale is the Gaussian's standard deviation, the Cauchy half-width, or the radius of the Matern disc."""

    THOMAS = 0
    CAUCHY = 1
    MATERN = 2

    def siblings_within(self, r_km: Array, scale_km: Array | float) -> Array:
        """The chance that two offspring of one parent lie within r. Ripley's K is pi r^2 plus this over kappa."""
        z = r_km / (2 * scale_km)
        if self == ClusterKernel.THOMAS:
            return -np.expm1(-(z**2))
        if self == ClusterKernel.CAUCHY:
            return 1 - 1 / np.sqrt(1 + z**2)
        z = np.minimum(z, 1)
        return 1 + 2 / np.pi * ((4 * z**2 - 1) * np.arccos(z) - z * (1 + 2 * z**2) * np.sqrt(1 - z**2))

    def radius_km(self, chance: Array | float, scale_km: float) -> Array:
        """The distance from its parent within which an offspring lies with that chance."""
        share = np.asarray(chance)
        if self == ClusterKernel.THOMAS:
            return scale_km * np.sqrt(-2 * np.log1p(-share))
        return scale_km * np.sqrt(1 / (1 - share) ** 2 - 1 if self == ClusterKernel.CAUCHY else share)

    @property
    def near_share(self) -> float:
        """The share of offspring that a simulation treats as near their parent."""
        return (0.999, 0.95, 1.0)[self]

    def reach_km(self, scale_km: float) -> float:
        """A distance beyond which few siblings lie."""
        return (6.0, 80.0, 2.0)[self] * scale_km
