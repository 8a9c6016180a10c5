"""Space-time ETAS, fitted to a catalogue."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message, joined, tr
from ..core.progress import SILENT, Progress
from ..core.times import DAYS_PER_YEAR
from ..figures.legends import RATES, VIRIDIS, Classes, Graduated, log_breaks
from ..figures.raster_map import RasterMap
from ..geo.raster import RasterGrid
from ..spatial.window import RATE_AREA_KM2
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .chosen import ChosenEvents
from .fitting import Status
from .mixture import MapShares
from .model import SpaceTimeModel
from .parameters import NAMES
from .residuals import residual_chart
from .scoring import Score

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

SECOND = "second_"
"""Begins the names of a second kernel's parameters."""
FAILURES = {
    Status.TOO_FEW: Message("There are too few events. Choose a larger area or a longer time, or lower {MIN_MAG}."),
    Status.NO_TRIGGERING: Message("The events show no triggering. Give a catalogue that has not been declustered."),
    Status.NOT_CONVERGED: Message("The fit did not converge. Try another {MIN_MAG}, period or area."),
    Status.RUNS_AWAY: Message(
        "The fit would run away: each event triggers one or more others. A network that improves, or one large "
        "sequence, can cause that. Raise {MIN_MAG}, or choose another period or a larger area."
    ),
}


class EtasModel(IntEnum):
    """Which space-time ETAS model to fit.

    Attributes
    ----------
    BEST
        With a background that varies from place to place. Its test also scores the next-event model.
    PLAIN
        The nine parameters of Mizrahi, Nandan and Wiemer (2021), with an even background.

    Examples
    --------
    >>> sr.EtasModel(1).name
    'PLAIN'
    """

    BEST = 0
    PLAIN = 1


@dataclass(frozen=True, repr=False, eq=False)
class Estimate:
    """The branching model at the peak of its likelihood, whatever its ``status``.

    ``p_background`` is for each fitted event. ``unidentified`` names the parameters that the events do not settle.
    ``held_stable`` says that the peak had too high a branching ratio, so that this is the best with a lower one.
    """

    status: Status
    model: SpaceTimeModel
    log_likelihood: float
    branching_ratio: float
    p_background: Array
    unidentified: tuple[str, ...]
    held_stable: bool

    def held_note(self) -> Message:
        return Message(
            "The branching ratio is held at {ratio:.2f}, so that simulations end. The events would take it "
            "higher, so long forecasts may be too low.",
            ratio=self.branching_ratio,
        )

    def unidentified_note(self) -> Message:
        return LocalWarning(
            "The events do not settle these parameters, so do not quote them: {names}.", names=joined(self.unidentified)
        )


@dataclass(frozen=True, repr=False, eq=False)
class SpaceTimeFit(Brief, Tabular):
    """``scores`` are those of the test, if there is one: "poisson", "map_model", and for the best "next_event".

    With ``map_shares`` there is also their "mixture".
    """

    kind: EtasModel
    chosen: ChosenEvents
    estimate: Estimate
    scores: Mapping[str, Score]
    grid: RasterGrid
    background_share: Array | None
    """The share of the background in each cell of the grid; None unless the fit is stable."""
    map_shares: MapShares | None = None

    def _headline(self) -> dict[str, object]:
        return {"status": self.status, "n": len(self.events), "branching_ratio": self.branching_ratio}

    @property
    def status(self) -> str:
        return self.estimate.status.value

    @property
    def is_stable(self) -> bool:
        """Whether it may be mapped, simulated and used to forecast."""
        return self.estimate.status is Status.OK

    @property
    def model(self) -> SpaceTimeModel:
        """What forecasts and simulations use. A fit that is not stable has none."""
        self._check_stable()
        return self.estimate.model

    @property
    def events(self) -> Catalog:
        """Those fitted, oldest first."""
        return self.chosen.fitted

    @property
    def observation(self) -> Observation:
        return self.chosen.observation

    @property
    def simulated(self) -> bool:
        return self.chosen.catalog.simulated

    @property
    def branching_ratio(self) -> float:
        return self.estimate.branching_ratio

    @property
    def p_background(self) -> Array:
        return self.estimate.p_background

    @property
    def test(self) -> Score | None:
        """The score of the mixture, or else of the next-event model; for a plain fit, of its nine parameters."""
        return next(iter(self.scores.values()), None)

    @property
    def values(self) -> dict[str, float]:
        """The parameters by name, in days and km."""
        names = [*NAMES, *(SECOND + name for name in NAMES[1:])]
        return dict(zip(names, self.estimate.model.values.tolist()))

    @property
    def errors(self) -> dict[str, float]:
        """Their standard errors. NaN for one that is held, or that ended on a bound."""
        variances = np.diag(self.estimate.model.covariance).tolist()
        return {name: math.sqrt(each) if each > 0 else math.nan for name, each in zip(self.values, variances)}

    def usual_terms(self) -> dict[str, tuple[float, float]]:
        """The estimate and standard error of Omori's p and c, of alpha in base e and in base 10, and of b.

        They are those of the first kernel, if there are two.
        """
        model, errors = self.estimate.model, self.errors
        p = model.parameters
        slopes = np.array([{"a": 1, "gamma": -p.rho, "rho": -p.gamma}.get(name, 0) for name in NAMES])
        alpha_error = math.sqrt(max(slopes @ model.covariance[:9, :9] @ slopes, 0))
        return {
            "p": (1 + p.omega, errors["omega"]),
            "c_days": (p.c, p.c * math.log(10) * errors["log10_c"]),
            "alpha": (p.alpha, alpha_error),
            "alpha_base_10": (p.alpha / math.log(10), alpha_error / math.log(10)),
            "b": (model.b_value, model.b_error),
        }

    def parameter_frame(self) -> DataFrame:
        """A row for each parameter, with its estimate and standard error."""
        import pandas

        return pandas.DataFrame({"estimate": self.values, "se": self.errors})

    def to_layer(self) -> Layer:
        """The fitted events, each with its chance of being background."""
        events, title = self.events, tr("Chance of being background")
        columns = [Column("time_utc", events.time, tr("Time (UTC)")), Column("p_background", self.p_background, title)]
        classes = Classes(title, "", (0.1, 0.3, 0.5, 0.7, 0.9), VIRIDIS[::-1])
        style = Graduated("p_background", classes, mag_field=events.origin.mag_field, time_field="time_utc")
        return events.to_layer(columns).styled(style)

    def to_raster(self) -> RasterMap:
        """Background events a year per 10,000 km2, and NaN outside the study area."""
        model, grid = self.model, self.grid
        in_cell = model.background_rate * DAYS_PER_YEAR * np.asarray(self.background_share)
        rate = np.where(in_cell > 0, in_cell / grid.areas_km2() * RATE_AREA_KM2, np.nan)
        title = tr("Background rate of M {mag:g} and up", mag=round(model.m0, 2))
        classes = Classes(title, tr("a year per 10,000 km\u00b2"), log_breaks(rate, most=10, decades=3), RATES)
        return RasterMap(grid, rate[None], ("background_rate",), lambda values, band: classes, self.simulated)

    def plot(self) -> Figure:
        """The map of the background."""
        return self.to_raster().plot()

    def plot_residuals(self, progress: Progress = SILENT) -> Figure:
        """The observed and fitted counts through time, of all events and of the background."""
        return residual_chart(self.estimate.model, self.chosen.history, self.p_background, progress)

    def _check_stable(self) -> None:
        if not self.is_stable:
            raise InputError("{reason} So there is no map and no model.", reason=FAILURES[self.estimate.status])
