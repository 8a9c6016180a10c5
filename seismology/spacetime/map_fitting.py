"""The model that draws the maps: an uneven background, and a second kernel where the events call for one.

The second kernel does not depend on the parent's magnitude. It takes up swarms and the slow rise and fall of activity,
which would otherwise flatten the growth of aftershocks with magnitude.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.progress import SILENT, Progress
from .background import Background
from .climbing import climb
from .exposure import Exposure
from .fitting import LEAST_GAIN, ROUGH_SHARE, VAGUE_ERROR, Status, bounds, first_guess, has_too_few
from .history import History
from .likelihood import Evaluation, Likelihood
from .model import SpaceTimeModel
from .pairs import find_pairs
from .parameters import NAMES
from .smoothing import smooth_leaving_out
from .stability import HELD_RATIO

ROUNDS = 3
"""Of smoothing the background and fitting again, before the second kernel is tried. One fewer follow."""
SHARE = 0.04
"""Of `find_pairs`, for the last search."""
ROUGH_NATS, FINE_NATS = 0.3, 0.01
STIFFNESS = 100.0
"""Nats an event, for each squared unit by which the log of the branching ratio passes its limit."""
RUNAWAY_NATS = 0.01
"""A fit runs away if holding it stable costs this much for each event, and `RUNAWAY_TOTAL` in all."""
RUNAWAY_TOTAL = 3.0
FIRST_TAPER = 0.02
"""In the first search aftershocks end after this share of the span, so that lasting activity starts as background."""
SHORTEST_TAU_DAYS = 365.0
"""Beside a second kernel, the first lasts at least this long. Else a large event's own aftershocks may end in days."""
PRIORS = {"log10_c": (-2.0, 1.5), "omega": (0.05, 0.25), "rho": (1.0, 0.5)}
"""The mean and standard deviation of each kernel's shape. They matter only where events are few."""
ALPHA_PRIOR, GAMMA_PRIOR = (1.7, 0.25), (1.2, 0.3)
"""The same for the first kernel's growth with magnitude, which one or two large events would otherwise decide."""
TAU = NAMES.index("log10_tau")
SECOND_NAMES = tuple(f"second_{name}" for name in NAMES[1:])


@dataclass(frozen=True, repr=False, eq=False)
class MapFit(Brief):
    """Only a fit whose ``status`` is OK may be simulated, and it is then stable. Too few events give no ``model``.

    ``p_background`` is for each target. It and ``log_likelihood`` leave out the background's kernels of about the
    target's own time. ``held_stable`` says that the branching ratio was held at `HELD_RATIO`.
    ``at_bound`` and ``unidentified`` are as in a plain fit.
    """

    status: Status
    model: SpaceTimeModel | None
    log_likelihood: float
    p_background: Array
    held_stable: bool = False
    at_bound: tuple[str, ...] = ()
    unidentified: tuple[str, ...] = ()

    def _headline(self) -> dict[str, object]:
        return {"status": self.status.value, "targets": len(self.p_background), "branching_ratio": self.branching_ratio}

    @property
    def branching_ratio(self) -> float:
        return math.nan if self.model is None else self.model.branching_ratio


def fit_map_model(history: History, progress: Progress = SILENT) -> MapFit:
    """Fit the targets, allowing for aftershocks that fall outside the region or the time of recording."""
    count = len(history.targets)
    if has_too_few(history):
        return MapFit(Status.TOO_FEW, None, math.nan, np.full(count, np.nan))
    search = _Search(history, progress)
    search.choose_pairs(ROUGH_SHARE, progress.part(0, 0.05))
    search.climb(ROUGH_NATS)
    search.longest_tau = history.span
    search.choose_pairs(ROUGH_SHARE, progress.part(0.1, 0.15))
    for _ in progress.part(0.15, 0.35).each(range(ROUNDS)):
        search.smooth()
        search.climb(ROUGH_NATS)
    search.try_second_kernel()
    for _ in progress.part(0.45, 0.65).each(range(ROUNDS - 1)):
        search.smooth()
        search.climb(ROUGH_NATS)
    search.choose_pairs(SHARE, progress.part(0.65, 0.8))
    search.climb(FINE_NATS)
    fit = _stable_fit(search)
    progress.report(1)
    return fit


def _stable_fit(search: _Search) -> MapFit:
    history, count = search.history, len(search.history.targets)
    unheld = search.peak.log_likelihood
    held = search.model.branching_ratio > HELD_RATIO
    if held:
        for stiffness in (STIFFNESS / 100, STIFFNESS):
            search.stiffness = stiffness * count
            search.climb(FINE_NATS)
    peak, limits = search.peak, search.bounds()
    free = (search.model.values != limits).all(axis=0)
    covariance = np.zeros((len(free), len(free)))
    ranges = np.diff(limits, axis=0)[0, free]  # no error is wider than the bounds allow
    covariance[np.ix_(free, free)] = np.linalg.inv(peak.information[np.ix_(free, free)] + np.diag(12 / ranges**2))
    model = replace(search.model, covariance=covariance, background=search.background)

    even_density = count / (history.region.area_km2 * history.duration)
    background_alone = float(np.log(np.full(count, even_density) * search.likelihood.background).sum()) - count
    if unheld - background_alone < LEAST_GAIN:
        status = Status.NO_TRIGGERING
    elif unheld - peak.log_likelihood > max(RUNAWAY_NATS * count, RUNAWAY_TOTAL) or model.branching_ratio >= 1:
        status = Status.RUNS_AWAY
    else:
        status = Status.OK if search.converged else Status.NOT_CONVERGED
    flags = (~free & (limits[0] < limits[1]), np.diag(covariance) > VAGUE_ERROR**2)
    at_bound, vague = (tuple(name for name, it in zip(NAMES + SECOND_NAMES, chosen) if it) for chosen in flags)
    return MapFit(status, model, peak.log_likelihood, peak.p_background, held, at_bound, vague)


class _Search:
    """The model so far, with the likelihood that it is climbing and the evaluation at its last peak."""

    def __init__(self, history: History, progress: Progress) -> None:
        self.history, self.progress = history, progress
        exposure = Exposure(history, progress.quiet())
        self.model = SpaceTimeModel.of(history, first_guess(history, exposure))
        self.background = Background(history.region)
        self.likelihood = Likelihood(history, [], exposure)
        self.stiffness, self.converged = 0.0, False
        self.longest_tau = FIRST_TAPER * history.span
        self.peak: Evaluation

    def choose_pairs(self, share: float, progress: Progress) -> None:
        pairs = find_pairs(self.history, self.model.parameters, share, progress=progress)
        self.likelihood = replace(self.likelihood, pairs=pairs)

    def smooth(self) -> None:
        self.background, relative = smooth_leaving_out(self.history, self.peak.p_background, self.progress)
        self.likelihood = replace(self.likelihood, background=relative)

    def climb(self, tolerance: float) -> None:
        values, self.converged = climb(self._evaluate, self.model.values, self.bounds(), tolerance)
        self.model, self.peak = self.model.with_values(values), self._evaluate(values)

    def try_second_kernel(self) -> None:
        """It starts slower than the first, with a third of its aftershocks. It stays if it gains `LEAST_GAIN`."""
        before = self.model, self.peak, self.converged
        first = self.model.parameters
        second = replace(first, a=0.0, gamma=0.0, log10_c=first.log10_c + 1.5, log10_d=first.log10_d + 0.3)
        scale = float(first.offspring(0.0) / second.offspring(0.0)) / 2
        second = replace(second, log10_k0=second.log10_k0 + math.log10(scale))
        first = replace(first, log10_k0=first.log10_k0 - 0.3, a=first.a + 0.2)
        self.model = SpaceTimeModel.of(self.history, first, second=second)
        self.climb(ROUGH_NATS)
        if self.peak.log_likelihood - before[1].log_likelihood < LEAST_GAIN:
            self.model, self.peak, self.converged = before

    def bounds(self) -> Array:
        """Aftershocks taper off within the span of the events, because nothing shows that they last longer."""
        limits = bounds(self.history)
        limits[1, TAU] = math.log10(max(self.longest_tau, 1))
        if self.model.second is None:
            return limits
        second = limits.copy()
        second[:, [NAMES.index("a"), NAMES.index("gamma")]] = 0
        limits[0, TAU] = min(math.log10(SHORTEST_TAU_DAYS), limits[1, TAU])
        return np.hstack([limits, second[:, 1:]])

    def _evaluate(self, values: Array) -> Evaluation:
        """The likelihood, less half the squares of the `_misfits`."""
        model = self.model.with_values(values)
        found = self.likelihood(model.parameters, self.progress, model.second)
        misfits = self._misfits(values)
        slopes = np.array([self._misfits(values + shift) - misfits for shift in 1e-6 * np.eye(len(values))]) / 1e-6
        return replace(
            found,
            log_likelihood=found.log_likelihood - float(misfits @ misfits) / 2,
            gradient=found.gradient - slopes @ misfits,
            information=found.information + slopes @ slopes.T,
        )

    def _misfits(self, values: Array) -> Array:
        """How far the model is from each prior, in standard deviations, and then past `HELD_RATIO`."""
        model = self.model.with_values(values)
        beliefs = [(model.parameters.alpha, ALPHA_PRIOR), (model.parameters.gamma, GAMMA_PRIOR)]
        beliefs += [(getattr(kernel, name), prior) for kernel in model.kernels for name, prior in PRIORS.items()]
        excess = max(math.log(model.branching_ratio / HELD_RATIO), 0) if self.stiffness else 0.0
        return np.array([*((value - mean) / sd for value, (mean, sd) in beliefs), math.sqrt(self.stiffness) * excess])
