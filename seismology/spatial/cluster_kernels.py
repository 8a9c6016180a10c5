"""How offspring scatter about their parent."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from ..core.arrays import Array


class ClusterKernel(IntEnum):
    """How the offspring of a Neyman-Scott process scatter about their parent.

    Attributes
    ----------
    THOMAS
        A Gaussian, whose standard deviation is the scale.
    CAUCHY
        A heavy tail: the density is proportional to (1 + r^2 / scale^2)^-1.5.
    MATERN
        Uniform in a disc, whose radius is the scale.

    Examples
    --------
    Half of a Thomas cluster of scale 10 km lies within this many km of its parent:

    >>> round(float(sr.ClusterKernel.THOMAS.radius_km(0.5, 10)), 1)
    11.8
    """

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
        if self == ClusterKernel.CAUCHY:
            return scale_km * np.sqrt(1 / (1 - share) ** 2 - 1)
        return scale_km * np.sqrt(share)

    @property
    def near_share(self) -> float:
        """The share of offspring that a simulation treats as near their parent."""
        return {ClusterKernel.THOMAS: 0.999, ClusterKernel.CAUCHY: 0.95, ClusterKernel.MATERN: 1.0}[self]

    def reach_km(self, scale_km: float) -> float:
        """A distance beyond which few siblings lie."""
        scales = {ClusterKernel.THOMAS: 6.0, ClusterKernel.CAUCHY: 80.0, ClusterKernel.MATERN: 2.0}[self]
        return scales * scale_km
