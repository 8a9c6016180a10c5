"""A model in time, fitted to a catalogue."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import tr
from ..figures.legends import VIRIDIS, Classes, Graduated
from ..recurrence.magnitude_law import MagnitudeLaw
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from . import charts
from .estimates import rescaled_waits_test
from .etas.fitting import EtasEstimate
from .forecast import Forecast
from .hawkes.fitting import HawkesEstimate
from .omori import Omori
from .series import Series
from .triggering import AnyEstimate
from .zones import Refit, ZoneFits

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, repr=False)
class TemporalFit(Brief, Tabular):
    """``catalog`` is in time order, history included. ``forecast`` and ``zones`` are None unless asked for."""

    catalog: Catalog
    observation: Observation
    estimate: AnyEstimate
    refit: Refit
    forecast: Forecast | None = None
    zones: ZoneFits | None = None

    def _headline(self) -> dict[str, object]:
        return {"n": len(self.series.fitted), "branching_ratio": self.branching_ratio, "aic": self.aic, **self.values}

    @property
    def simulated(self) -> bool:
        return self.catalog.simulated

    @property
    def series(self) -> Series:
        return self.estimate.intensity.series

    @property
    def fitted_events(self) -> Catalog:
        """The catalogue without its history."""
        return self.catalog[self.series.days >= 0]

    @property
    def values(self) -> dict[str, float]:
        """The parameters by name, with time in days."""
        return dict(zip(self.estimate.names, self.estimate.values.tolist()))

    @property
    def errors(self) -> dict[str, float]:
        """Their standard errors. NaN for one that was not fitted, or that has no sharp peak."""
        return dict(zip(self.estimate.names, self.estimate.errors.tolist()))

    @property
    def log_likelihood(self) -> float:
        return self.estimate.log_likelihood

    @property
    def aic(self) -> float:
        return self.estimate.aic

    @property
    def branching_ratio(self) -> float:
        """The mean number of events that each one triggers directly."""
        return self.estimate.branching_ratio

    @cached_property
    def magnitudes(self) -> MagnitudeLaw:
        """The distribution from which simulations draw."""
        return MagnitudeLaw.of(self.series.mag)

    @cached_property
    def compensator(self) -> Array:
        """The events expected up to each fitted one. If the model is right, these are Poisson times of rate 1."""
        return self.estimate.intensity.compensator(self.series.fitted)

    @cached_property
    def ks_test(self) -> tuple[float, float]:
        """The Kolmogorov-Smirnov distance and p-value of the compensator's steps."""
        return rescaled_waits_test(self.compensator)

    def to_layer(self) -> Layer:
        """The fitted events, with the conditional intensity at each and its chance of being background."""
        events = self.fitted_events
        before = self.estimate.intensity.components(self.series.fitted)
        after = self.estimate.intensity.components(self.series.fitted, just_after=True)
        intensity = before.sum(axis=0)
        p_background = np.clip(before[0] / np.where(intensity > 0, intensity, np.nan), 0, 1)
        columns = [
            Column("time_utc", events.time, tr("Time (UTC)")),
            Column("intensity", intensity, tr("Events a day, just before")),
            Column("intensity_after", after.sum(axis=0), tr("Events a day, just after")),
            Column("p_background", p_background, tr("Chance of being background")),
            Column("rescaled", self.compensator, tr("Events expected so far")),
        ]
        classes = Classes(tr("Chance of being background"), "", (0.1, 0.3, 0.5, 0.7, 0.9), VIRIDIS[::-1])
        style = Graduated("p_background", classes, mag_field=events.origin.mag_field, time_field="time_utc")
        return events.to_layer(columns).styled(style)

    def parameter_frame(self) -> DataFrame:
        """A row for each parameter, with its estimate and standard error."""
        import pandas

        return pandas.DataFrame({"estimate": self.values, "se": self.errors})

    def plot(self) -> Figure:
        """The conditional intensity through time, by component."""
        return charts.intensity_chart(self.estimate, self.observation)

    def plot_residuals(self) -> Figure:
        """The observed and fitted counts, and the rescaled waits, which follow the diagonal if the model is right."""
        return charts.residual_chart(self.fitted_events.time, self.compensator)


@dataclass(frozen=True, repr=False)
class HawkesFit(TemporalFit):
    """``rivals`` are the fits that a choice of orders tried, least AIC first."""

    estimate: HawkesEstimate
    rivals: tuple[HawkesEstimate, ...] = ()


@dataclass(frozen=True, repr=False)
class EtasFit(TemporalFit):
    """An ETAS fit, which can also feed aftershock hazard."""

    estimate: EtasEstimate

    @property
    def omori(self) -> Omori | None:
        """The Reasenberg-Jones parameters that give as many direct aftershocks, if those are usable."""
        try:
            return self.estimate.omori(self.magnitudes)
        except InputError:
            return None
