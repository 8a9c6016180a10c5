"""Event times, and what every fit to them gives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import kolmogorov

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.errors import InputError

MIN_EVENTS, MAX_EVENTS = 10, 2_000_000


@dataclass(frozen=True)
class Series:
    """Ascending ``days``, of which those below 0 are history: they trigger, but are not fitted.

    ``spells`` has a row for each stretch of recording. ``external`` is the times of another series.
    """

    days: Array
    mag: Array
    spells: Array
    external: Array = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, catalog: Catalog, observation: Observation, external: Array | None = None) -> Series:
        """From a catalogue in time order, and the UTC times of any outside events."""

        def days(time: Array) -> Array:
            return np.asarray((time - observation.start) / np.timedelta64(1, "D"))

        others = np.empty(0) if external is None else np.sort(days(external[external < observation.end]))
        return cls(days(catalog.time), catalog.mag, days(observation.spells), others)

    @property
    def end(self) -> float:
        return float(self.spells[-1, 1])

    @property
    def observed_days(self) -> float:
        return float(np.diff(self.spells).sum())

    @cached_property
    def fitted(self) -> Array:
        return self.days[self.days >= 0]

    def check_size(self) -> None:
        if not MIN_EVENTS <= len(np.unique(self.fitted)) <= MAX_EVENTS:
            raise InputError(
                f"A fit takes {MIN_EVENTS} to {MAX_EVENTS:,} events at different times, and there are "
                f"{len(np.unique(self.fitted)):,}. Change the filters."
            )

    def while_observed(self, running_total: Callable[[Array], Array], days: Array) -> Array:
        """The part of a running total that built up during recording, up to each of some times."""
        edges = self.spells.ravel()
        values = running_total(np.append(edges, np.clip(days, 0, self.end)))
        at_edges, now = values[: len(edges)].reshape(-1, 2), values[len(edges) :]
        spell = np.clip(np.searchsorted(self.spells[:, 0], days, "right") - 1, 0, None)
        before = np.append(0, np.cumsum(np.diff(at_edges)))[spell]
        return np.asarray(
            before + np.where(days <= self.spells[spell, 1], now, at_edges[spell, 1]) - at_edges[spell, 0]
        )


@dataclass(frozen=True)
class Fit:
    """``values`` and ``errors`` follow ``names``. ``free`` counts the parameters that were fitted."""

    names: tuple[str, ...]
    values: Array
    errors: Array
    log_likelihood: float
    free: int

    @property
    def aic(self) -> float:
        return 2 * self.free - 2 * self.log_likelihood


def standard_errors(gradient: Callable[[Array], Array], at: Array, steps: Array, jacobian: Array) -> Array:
    """From the curvature of a log-likelihood, carried over to other parameters. NaN unless it is a true peak."""
    hessian = np.array([(gradient(at - step) - gradient(at + step)) for step in np.diag(steps)]) / (2 * steps[:, None])
    hessian = (hessian + hessian.T) / 2
    if not (np.isfinite(hessian).all() and (np.diag(hessian) > 0).all()):
        return np.full(len(jacobian), np.nan)
    scale = np.outer(*[np.sqrt(np.diag(hessian))] * 2)
    if np.linalg.eigvalsh(hessian / scale)[0] < 1e-9:
        return np.full(len(jacobian), np.nan)
    return np.sqrt(np.diag(jacobian @ (np.linalg.inv(hessian / scale) / scale) @ jacobian.T))


def rescaled_waits_test(rescaled: Array) -> tuple[float, float]:
    """The KS distance and p-value of the waits between rescaled times, against the unit exponential law."""
    chance, rank = np.sort(-np.expm1(-np.maximum(np.diff(rescaled, prepend=0), 0))), np.arange(len(rescaled))
    distance = float(np.maximum(chance - rank / len(rank), (rank + 1) / len(rank) - chance).max())
    return distance, float(
        kolmogorov(distance * (len(rank) ** 0.5 + 0.12 + 0.11 / len(rank) ** 0.5))
    )  # Stephens' correction


def parse_parameters(text: str) -> dict[str, float]:
    """Such as "mu=0.02, K=0.002". Case matters."""
    try:
        pairs = (item.split("=") for item in text.replace(";", ",").split(",") if item.strip())
        values = {name.strip(): float(value) for name, value in pairs}
    except ValueError:
        values = {}
    if not values or not np.isfinite(list(values.values())).all():
        raise InputError("PARAMETERS takes names and numbers, such as c=0.1, a1=0.04. Use the names of a summary.")
    return values
