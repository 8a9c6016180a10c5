"""Maximum likelihood for the nine parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import Enum
from itertools import compress

import numpy as np
from scipy.spatial import cKDTree

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.progress import SILENT, Progress
from .climbing import climb, curvature_at
from .exposure import Exposure
from .history import History
from .likelihood import Evaluation, Likelihood
from .pairs import SHARE, find_pairs
from .parameters import NAMES, Parameters
from .stability import HELD_RATIO, ByRatio, branching_ratio, runs_away

MIN_TARGETS = 50
MIN_PLACES = 10
"""Fewer distinct epicentres say nothing of a kernel in space."""
ROUGH_SHARE = 0.1
"""For the first search, whose peak then guides the choice of pairs."""
LEAST_GAIN = 15.0
"""Nats over the background alone. Chance gives eight more parameters that much in under one catalogue in 1,000."""
VAGUE_ERROR = 1.0
"""A parameter with a larger standard error is not identified."""


class Status(str, Enum):
    OK = "ok"
    TOO_FEW = "too few events"
    NO_TRIGGERING = "no triggering"
    NOT_CONVERGED = "not converged"
    RUNS_AWAY = "runs away"


@dataclass(frozen=True, repr=False, eq=False)
class PlainFit(Brief):
    """Only a fit whose ``status`` is OK may be simulated. With too few events, every number is NaN.

    ``covariance`` follows `NAMES`. ``at_bound`` names the parameters that ended on a bound: they are held there, with
    no variance. ``unidentified`` names others that the events say little about, such as a tau beyond their span.
    ``p_background`` is for each target.

    Where the likelihood peaks at a ``free_branching_ratio`` of 1 or more, though the catalogue does not run away, the
    fit is the best with a ratio of at most `HELD_RATIO`, and ``at_bound`` has "branching_ratio".
    """

    status: Status
    parameters: Parameters
    covariance: Array
    log_likelihood: float
    p_background: Array
    beta: float
    branching_ratio: float
    at_bound: tuple[str, ...] = ()
    unidentified: tuple[str, ...] = ()
    free_branching_ratio: float = math.nan

    def _headline(self) -> dict[str, object]:
        return {"status": self.status.value, "targets": len(self.p_background), "branching_ratio": self.branching_ratio}

    @property
    def errors(self) -> Array:
        """Standard errors; NaN for a parameter that has none."""
        variances = np.diag(self.covariance)
        return np.sqrt(np.where(variances > 0, variances, np.nan))


def fit_plain(
    history: History, background: Array | None = None, start: Parameters | None = None, progress: Progress = SILENT
) -> PlainFit:
    """Fit the targets, allowing for aftershocks that fall outside the region or the time of recording.

    ``background`` is the background's density at each target, as a multiple of its mean over the region.
    """
    count = len(history.targets)
    if has_too_few(history):
        blank = Parameters.of(np.full(9, np.nan))
        return PlainFit(Status.TOO_FEW, blank, np.full((9, 9), np.nan), np.nan, np.full(count, np.nan), np.nan, np.nan)
    exposure = Exposure(history, progress)
    p = first_guess(history, exposure) if start is None else start
    for share, tolerance, part in ((ROUGH_SHARE, 0.1, progress.part(0, 0.3)), (SHARE, 1e-4, progress.part(0.3, 0.9))):
        pairs = find_pairs(history, p, share, progress=part.part(0, 0.6))
        likelihood = Likelihood(history, pairs, exposure, 1.0 if background is None else background)
        p, converged = maximize(likelihood, p, tolerance, progress)
        part.report(1)
    return settled(likelihood, p, converged, progress)


def has_too_few(history: History) -> bool:
    """Whether there are too few targets to fit, or too few epicentres among them."""
    if len(history.targets) < MIN_TARGETS or not history.duration > 0:
        return True
    return len(np.unique(history.xyz[history.targets], axis=0)) < MIN_PLACES


def maximize(
    likelihood: Likelihood, start: Parameters, tolerance: float = 1e-4, progress: Progress = SILENT
) -> tuple[Parameters, bool]:
    """The peak, and whether the search reached it."""

    def evaluate(values: Array) -> Evaluation:
        return likelihood(Parameters.of(values), progress)

    values, converged = climb(evaluate, start.values, bounds(likelihood.history), tolerance)
    return Parameters.of(values), converged


def settled(likelihood: Likelihood, p: Parameters, converged: bool, progress: Progress = SILENT) -> PlainFit:
    """The status and the errors at a peak. One that is only unstable through its far tails is first held stable."""
    history, by_ratio = likelihood.history, ByRatio(likelihood, progress)
    free_ratio, peak = branching_ratio(p, history), likelihood(p, progress)
    count = len(history.targets)
    even_density = np.full(count, count / (history.region.area_km2 * history.duration))
    if peak.log_likelihood - (np.log(even_density * likelihood.background).sum() - count) < LEAST_GAIN:
        status = Status.NO_TRIGGERING
    elif runs_away(p, likelihood):
        status = Status.RUNS_AWAY
    else:
        status = Status.OK

    values, limits = p.values, bounds(history)
    values[1], limits[:, 1] = math.log10(free_ratio), (-np.inf, np.inf)
    if status is Status.OK and free_ratio >= 1:
        limits[1, 1] = math.log10(HELD_RATIO)
        values, converged = climb(by_ratio, values, limits)
        p = by_ratio.parameters(values)
        peak = likelihood(p, progress)
    if status is Status.OK and not converged:
        status = Status.NOT_CONVERGED

    free = (values != limits).all(axis=0)
    covariance = _covariance(by_ratio, values, free)
    vague = free & ~(np.diag(covariance) < VAGUE_ERROR**2)
    vague[NAMES.index("log10_tau")] |= p.tau > history.span
    return PlainFit(
        status=status,
        parameters=p,
        covariance=covariance,
        log_likelihood=peak.log_likelihood,
        p_background=peak.p_background,
        beta=history.beta,
        branching_ratio=branching_ratio(p, history),
        at_bound=tuple(compress((NAMES[0], "branching_ratio", *NAMES[2:]), ~free)),
        unidentified=tuple(compress(NAMES, vague)),
        free_branching_ratio=free_ratio,
    )


def _covariance(by_ratio: ByRatio, values: Array, free: Array) -> Array:
    """From the observed information, or from Fisher's where the likelihood is too flat to curve downwards."""
    curvature = curvature_at(by_ratio, values)[np.ix_(free, free)]
    if not (np.linalg.eigvalsh(curvature) > 0).all():
        curvature = by_ratio(values).information[np.ix_(free, free)]
    slopes = by_ratio.jacobian(values)[:, free]
    covariance = slopes @ np.linalg.inv(curvature + 1e-6 * np.eye(free.sum())) @ slopes.T
    return (covariance + covariance.T) / 2


def bounds(history: History) -> Array:
    """The lowest and the highest values of the parameters, as two rows."""
    log_area = math.log10(history.region.area_km2)
    log_even = math.log10(len(history.targets) / history.duration) - log_area
    limits = {
        "log10_mu": (log_even - 6, log_even + 1),
        "log10_k0": (-20, 20),
        "a": (-1, 20),
        "log10_c": (-8, 1),
        "omega": (-0.9, 2),
        "log10_tau": (-2, math.log10(10 * max(history.span, 1))),
        "log10_d": (math.log10(max(history.resolution_km**2 / 100, 1e-6)), log_area),
        "gamma": (-1, 4),
        "rho": (0.05, 4),
    }
    return np.array([limits[name] for name in NAMES], dtype=float).T


def first_guess(history: History, exposure: Exposure) -> Parameters:
    """A quarter of the targets are background, and kernels are about as wide as the gaps between epicentres."""
    count = len(history.targets)
    places = np.unique(history.xyz, axis=0)
    spacing_km = float(np.median(cKDTree(places).query(places, k=2)[0][:, 1]))
    guess = Parameters(
        log10_mu=math.log10(count / 4 / (history.region.area_km2 * history.duration)),
        log10_k0=0.0,
        a=1.8,
        log10_c=-2.5,
        omega=0.0,
        log10_tau=math.log10(history.span / 2),
        log10_d=2 * math.log10(max(spacing_km, 1e-3)),
        gamma=1.0,
        rho=0.6,
    )
    return replace(guess, log10_k0=math.log10(0.75 * count / exposure.triggered(guess)[0]))
