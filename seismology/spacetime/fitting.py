"""Maximum likelihood for the nine parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import Enum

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

MIN_TARGETS = 50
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
    ``p_background`` is for each target. ``branching_ratio`` is that of `branching_ratio`, below.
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
    if count < MIN_TARGETS or not history.duration > 0:
        blank = Parameters.of(np.full(9, np.nan))
        return PlainFit(Status.TOO_FEW, blank, np.full((9, 9), np.nan), np.nan, np.full(count, np.nan), np.nan, np.nan)
    exposure = Exposure(history, progress)
    p = first_guess(history, exposure) if start is None else start
    for share, tolerance, part in ((ROUGH_SHARE, 0.1, progress.part(0, 0.3)), (SHARE, 1e-4, progress.part(0.3, 0.9))):
        pairs = find_pairs(history, p, share, progress=part.part(0, 0.6))
        likelihood = Likelihood(history, pairs, exposure, 1.0 if background is None else background)
        p, converged = maximize(likelihood, p, tolerance, progress)
        part.report(1)
    return summarized(likelihood, p, converged, progress)


def maximize(
    likelihood: Likelihood, start: Parameters, tolerance: float = 1e-4, progress: Progress = SILENT
) -> tuple[Parameters, bool]:
    """The peak, and whether the search reached it."""

    def evaluate(values: Array) -> Evaluation:
        return likelihood(Parameters.of(values), progress)

    values, converged = climb(evaluate, start.values, bounds(likelihood.history), tolerance)
    return Parameters.of(values), converged


def summarized(likelihood: Likelihood, p: Parameters, converged: bool, progress: Progress = SILENT) -> PlainFit:
    """The errors and the status at a peak."""
    history, peak = likelihood.history, likelihood(p, progress)
    free = (p.values != bounds(history)).all(axis=0)
    curvature = curvature_at(lambda values: likelihood(Parameters.of(values), progress), p.values)[np.ix_(free, free)]
    if not (np.linalg.eigvalsh(curvature) > 0).all():
        curvature = peak.information[np.ix_(free, free)]
    covariance = np.zeros((9, 9))
    covariance[np.ix_(free, free)] = np.linalg.inv(curvature + 1e-6 * np.eye(free.sum()))
    vague = free & ~(np.diag(covariance) < VAGUE_ERROR**2)
    vague[NAMES.index("log10_tau")] |= p.tau > history.span

    count, ratio = len(history.targets), branching_ratio(p, history)
    even_density = count / (history.region.area_km2 * history.duration)
    background_alone = float(np.log(np.full(count, even_density) * likelihood.background).sum()) - count
    if peak.log_likelihood - background_alone < LEAST_GAIN:
        status = Status.NO_TRIGGERING
    elif not converged:
        status = Status.NOT_CONVERGED
    else:
        status = Status.OK if ratio < 1 else Status.RUNS_AWAY
    at_bound, unidentified = (tuple(name for name, it in zip(NAMES, chosen) if it) for chosen in (~free, vague))
    return PlainFit(
        status, p, covariance, peak.log_likelihood, peak.p_background, history.beta, ratio, at_bound, unidentified
    )


def branching_ratio(p: Parameters, history: History) -> float:
    """The direct aftershocks of an average event, anywhere, with magnitudes rounded as the history's are.

    Magnitudes end half a unit above the largest seen. If tau is beyond the span, so that nothing shows where
    aftershocks end, those within the span are counted.
    """
    days = history.span if p.tau > history.span else math.inf
    if math.isnan(history.beta):
        return float(p.offspring(history.m, days).mean())
    m_max = float(history.m.max()) + 0.5 - history.lowest_m
    return p.branching_ratio(history.beta, m_max, history.mag_step, days) * math.exp(p.alpha * history.lowest_m)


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
    spacing_km = float(np.median(cKDTree(places).query(places, k=2)[0][:, 1])) if len(places) > 1 else 1.0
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
