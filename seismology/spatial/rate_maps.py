"""Fitted intensities with the period that was observed, which makes them maps of annual rates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.brief import Brief
from ..figures.raster_map import RasterMap
from .cluster_fit import Clusters, fit_clusters
from .cluster_kernels import ClusterKernel
from .envelopes import Envelope
from .neyman_scott import NeymanScott
from .smoothing.learning import Smoothed


@dataclass(frozen=True, repr=False)
class SmoothedSeismicity(Brief):
    """A smoothing, with the events and the period that make it an annual rate."""

    smoothed: Smoothed
    events: Catalog
    observation: Observation

    def _headline(self) -> dict[str, object]:
        return {"events": self.smoothed.n, "annual_rate": self.annual_rate, "shape": self.smoothed.share.shape}

    @property
    def simulated(self) -> bool:
        return self.events.simulated

    @property
    def annual_rate(self) -> float:
        """Events a year on the whole map."""
        return self.smoothed.n / self.observation.years

    def to_raster(self) -> RasterMap:
        """Events a year per 10,000 km2."""
        return self.smoothed.rate_raster(self.observation.years)

    def to_frame(self) -> Any:
        """A DataFrame with the ``lon``, ``lat`` and ``rate`` of each pixel."""
        return self.smoothed.to_frame(self.observation.years)

    def plot(self) -> Any:
        """The map, as a matplotlib figure."""
        return self.to_raster().plot()


@dataclass(frozen=True, repr=False)
class ClusterModel(Brief):
    """``residuals`` maps the observed less the fitted rate, both smoothed over ``residual_width_km``."""

    fit: NeymanScott
    observation: Observation
    residuals: RasterMap
    residual_width_km: float
    envelope: Envelope | None

    def _headline(self) -> dict[str, object]:
        return self.fit._headline()

    @property
    def simulated(self) -> bool:
        return self.fit.events.simulated

    @cached_property
    def rival_kernels(self) -> list[Clusters]:
        """The clusters of each shape, by composite likelihood."""
        return [fit_clusters(self.fit.pairs, kernel) for kernel in ClusterKernel]

    def to_raster(self) -> RasterMap:
        """The trend and its 95 % limits, in events a year per 10,000 km2."""
        return self.fit.rate_raster(self.observation.years)

    def to_frame(self) -> Any:
        """A DataFrame of the trend's coefficients, with errors that allow for the clusters."""
        return self.fit.to_frame()

    def plot(self) -> Any:
        """A map of the trend, as a matplotlib figure."""
        return self.to_raster().plot()
