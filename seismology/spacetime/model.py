"""A fitted branching model: all that is needed to simulate it, and to save it."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..recurrence.magnitude_law import MagnitudeLaw
from .background import Background
from .history import History
from .parameters import Parameters
from .region import Region

LN10 = math.log(10)
MMAX_MARGIN = 0.5
"""Magnitudes end this far above the largest seen."""
LARGEST_MMAX = 9.5
REDRAWS = 100
WIDEST_ERROR = 2.0
"""Draws scatter no more than this in a direction that the events say nothing about."""
K0S, RHOS = slice(1, None, 8), slice(8, None, 8)
"""Where each kernel's log10 k0 and rho are in `SpaceTimeModel.values`."""
SCALARS = ("m0", "mag_step", "b_value", "b_error", "mmax")


@dataclass(frozen=True, repr=False, eq=False)
class SpaceTimeModel(Brief):
    """A background, and one or two kernels by which every event triggers others. A plain fit has no ``second``.

    The triggered rate is the sum over `kernels`. The background has the mean density ``parameters.mu``, and the mu of
    ``second`` is not used. ``covariance`` follows `values`. Magnitudes run from ``m0`` to ``mmax``, and are rounded to
    ``mag_step`` unless that is 0.
    """

    parameters: Parameters
    covariance: Array
    m0: float
    mag_step: float
    b_value: float
    b_error: float
    mmax: float
    background: Background
    second: Parameters | None = None

    def __post_init__(self) -> None:
        numbers = [*self.values, *self.covariance.ravel(), self.m0, self.b_error, self.magnitudes.mmax]
        is_square = self.covariance.shape == (len(self.values),) * 2
        if not (np.isfinite(numbers).all() and is_square and self.mmax >= self.m0 and (self.values[RHOS] > 0).all()):
            raise ValueError("not a space-time model")

    def _headline(self) -> dict[str, object]:
        return {"m0": self.m0, "kernels": len(self.kernels), "branching_ratio": self.branching_ratio}

    @classmethod
    def of(
        cls,
        history: History,
        parameters: Parameters,
        covariance: Array | None = None,
        background: Background | None = None,
        second: Parameters | None = None,
    ) -> SpaceTimeModel:
        """With the history's region and magnitudes. By default the background is even and the parameters exact."""
        size = 9 if second is None else 17
        b_value = 1.0 if math.isnan(history.beta) else history.beta / LN10
        largest = float(history.mag.max(initial=history.m0))
        return cls(
            parameters,
            np.zeros((size, size)) if covariance is None else covariance,
            m0=history.m0,
            mag_step=history.mag_step,
            b_value=b_value,
            b_error=b_value / math.sqrt(max(len(history.targets), 1)),
            mmax=round(max(min(largest + MMAX_MARGIN, LARGEST_MMAX), largest), 5),
            background=Background(history.region) if background is None else background,
            second=second,
        )

    @property
    def region(self) -> Region:
        return self.background.region

    @property
    def kernels(self) -> tuple[Parameters, ...]:
        return (self.parameters,) if self.second is None else (self.parameters, self.second)

    @property
    def values(self) -> Array:
        """The nine parameters, then the last eight of the second kernel if there is one."""
        return np.concatenate([self.parameters.values, [] if self.second is None else self.second.values[1:]])

    def with_values(self, values: Array) -> SpaceTimeModel:
        second = None if self.second is None else Parameters.of([values[0], *values[9:]])
        return replace(self, parameters=Parameters.of(values[:9]), second=second)

    @property
    def background_rate(self) -> float:
        """Events a day in the whole region."""
        return self.parameters.mu * self.region.area_km2

    @property
    def magnitudes(self) -> MagnitudeLaw:
        step = self.mag_step
        if not step:
            return MagnitudeLaw(self.b_value, self.m0, self.mmax, step)
        lowest, highest = math.ceil(self.m0 / step - 1e-3), math.floor(self.mmax / step + 1e-3)
        return MagnitudeLaw(self.b_value, lowest * step, max(highest, lowest) * step, step)

    @property
    def branching_ratio(self) -> float:
        """The direct aftershocks of an average event, anywhere and for all time. Under 1, the model is stable."""
        law = self.magnitudes
        return sum(
            kernel.branching_ratio(law.b * LN10, max(law.mmax - law.mmin, 1e-9), law.step)
            * math.exp(kernel.alpha * (law.mmin - self.m0))
            for kernel in self.kernels
        )

    def offspring(self, mag: ArrayLike, after: ArrayLike = 0.0, before: ArrayLike = np.inf) -> Array:
        """The expected direct aftershocks, anywhere, of parents of magnitude ``mag``, between two lags in days."""
        m = np.asarray(mag) - self.m0
        return np.sum([kernel.offspring(m, before) - kernel.offspring(m, after) for kernel in self.kernels], axis=0)

    def drawn(self, count: int, rng: np.random.Generator) -> list[SpaceTimeModel]:
        """Models whose parameters and b-values scatter as their errors say.

        A draw that is no model, or is unstable where this one is stable, is made again a little nearer to this one.
        The number of aftershocks is well known even where the parameters that it is a product of are not. So each k0 is
        set to make the logarithm of that number scatter normally.
        """
        variances, axes = np.linalg.eigh(self.covariance)
        root = axes * np.sqrt(np.clip(variances, 0, WIDEST_ERROR**2))
        limit = 1.0 if self.branching_ratio < 1 else math.inf
        levels = self._levels()
        slopes = np.array([self.with_values(self.values + 1e-6 * axis)._levels() - levels for axis in root.T]) / 1e-6

        def draw() -> SpaceTimeModel:
            for scale in np.linspace(1, 0, REDRAWS):
                normal = scale * rng.standard_normal(len(root))
                values = self.values + root @ normal
                if (values[RHOS] > 0).all():
                    values[K0S] += levels + normal @ slopes - self.with_values(values)._levels()
                    b_value = self.b_value * math.exp(scale * self.b_error / self.b_value * rng.standard_normal())
                    model = replace(self.with_values(values), b_value=b_value)
                    if model.branching_ratio < limit:
                        return model
            return self

        return [draw() for _ in range(count)]

    def _levels(self) -> Array:
        """For each kernel, log10 of a month's aftershocks of an event one unit above m0."""
        return np.log10([kernel.offspring(1.0, 30.0) for kernel in self.kernels])

    def to_json(self) -> dict[str, Any]:
        return {
            "parameters": asdict(self.parameters),
            "second": None if self.second is None else asdict(self.second),
            "covariance": self.covariance.tolist(),
            **{name: float(getattr(self, name)) for name in SCALARS},
            "region": self.region.to_json(),
            "background": self.background.to_json(),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> SpaceTimeModel:
        """The inverse of `to_json`. What is no model raises KeyError, TypeError or ValueError."""
        return cls(
            Parameters(**saved["parameters"]),
            np.array(saved["covariance"], dtype=float),
            **{name: float(saved[name]) for name in SCALARS},
            background=Background.from_json(saved["background"], Region.from_json(saved["region"])),
            second=None if saved["second"] is None else Parameters(**saved["second"]),
        )
