"""A model in time, fitted to a catalogue."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..recurrence.magnitude_law import MagnitudeLaw
from .estimates import rescaled_waits_test
from .etas.fitting import EtasEstimate
from .hawkes.fitting import HawkesEstimate
from .omori import Omori
from .series import Series
from .triggering import AnyEstimate

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, repr=False)
class TemporalFit(Brief):
    """What `fit_hawkes` and `fit_etas` give.

    ``catalog`` is in time order, history included. ``refit`` fits the same form of model to another series, and
    ``rivals`` are the fits that a choice of orders tried, least AIC first.
    """

    catalog: Catalog
    observation: Observation
    estimate: AnyEstimate
    refit: Callable[..., AnyEstimate]
    rivals: tuple[HawkesEstimate, ...] = ()

    def _headline(self) -> dict[str, object]:
        return {"n": len(self.series.fitted), "branching_ratio": self.branching_ratio, "aic": self.aic, **self.values}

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

    @property
    def omori(self) -> Omori | None:
        """The Reasenberg-Jones parameters of an ETAS fit, for aftershock hazard, if it gives usable ones."""
        if not isinstance(self.estimate, EtasEstimate):
            return None
        try:
            return self.estimate.omori(self.magnitudes)
        except InputError:
            return None

    def event_columns(self) -> dict[str, Array]:
        """For each fitted event, the conditional intensity a day and what follows from it."""
        before = self.estimate.intensity.components(self.series.fitted)
        after = self.estimate.intensity.components(self.series.fitted, just_after=True)
        intensity = before.sum(axis=0)
        return {
            "time_utc": self.fitted_events.time,
            "intensity": intensity,
            "intensity_after": after.sum(axis=0),
            "p_background": np.clip(before[0] / np.where(intensity > 0, intensity, np.nan), 0, 1),
            "rescaled": self.compensator,
        }

    def to_frame(self) -> DataFrame:
        """A row for each fitted event: the intensity just before and after it, and its chance of being background."""
        import pandas

        events = self.fitted_events
        return pandas.DataFrame({"mag": events.mag, **self.event_columns()}, index=events.row)

    def parameter_frame(self) -> DataFrame:
        """A row for each parameter, with its estimate and standard error."""
        import pandas

        return pandas.DataFrame({"estimate": self.values, "se": self.errors})
