"""Choose the smoothing under which the earlier events of a catalogue best forecast its later ones."""

from __future__ import annotations

from typing import SupportsFloat

import numpy as np

from ...catalog.events import Catalog
from ...core.arrays import Array
from ...core.messages import Message
from ...core.progress import Progress
from ..window import Window
from .components import HOMOGENEOUS, TREND, Components, Mixture, Part, pixels_in
from .kernels import POWER_LAW, Epicentres, Kernel
from .settings import SmoothingMethod, SmoothingSettings

TRAINING_SHARE = 0.7
FEWEST_TARGETS = 15
DAMPINGS = (0.0, 0.25, 0.5, 0.75, 1.0)
RANKS = (1, 2, 3, 5, 10, 20, 50)
EM_ROUNDS = 300
LEAST_WEIGHT = 0.002
FLOOR = 0.005
"""The least share of a blend that is homogeneous: no place is known to be safe."""


def choose_mixture(
    events: Catalog, window: Window, settings: SmoothingSettings, progress: Progress
) -> tuple[Mixture, float]:
    """The weights of the parts, and the damping of bursts. The events are in time order."""
    if settings.bandwidth_km is not None:
        return _gaussian(settings.bandwidth_km), 0.0
    if settings.rank is not None:
        return _power_law(settings.rank), 0.0
    split = int(TRAINING_SHARE * len(events))
    later = events[split:]
    targets = later[pixels_in(window, later) >= 0]
    if len(targets) < FEWEST_TARGETS:
        progress.warn(Message("There are too few events to learn the smoothing from, so it is a broad default."))
        return _broad_default(settings), 0.0

    trial = _Trial(Components(events[:split], window, settings, progress.quiet()), targets, progress)
    if settings.method == SmoothingMethod.FIXED:
        widths_km = [_two_figures(trial.spacing_km * 1.25**step) for step in range(-8, 12)]
        return max(map(_gaussian, progress.each(widths_km)), key=trial.log_likelihood), 0.0
    if settings.method == SmoothingMethod.ADAPTIVE:
        return max(map(_power_law, progress.each(RANKS)), key=trial.log_likelihood), 0.0
    damping = _best_damping(trial, progress.part(0, 0.4)) if settings.damp else 0.0
    return _best_blend(trial, settings, damping, progress.part(0.4, 1)), damping


class _Trial:
    """Maps of the training events, read at the target events."""

    def __init__(self, training: Components, targets: Catalog, progress: Progress) -> None:
        self.training = training
        self.progress = progress.quiet()
        self.pixel = pixels_in(training.window, targets)
        self.homogeneous = training.share(HOMOGENEOUS).ravel()[self.pixel]
        self.spacing_km = _two_figures(np.median(training.epicentres.neighbour_km(10))) or 1.0
        # The events of a burst count less, or one sequence would decide it all.
        weights = Epicentres(targets, training.window.grid, progress=progress).burst_sizes ** -0.5
        self.target_weights = weights / weights.sum()

    def shares(self, parts: list[Part], damping: float, progress: Progress) -> Array:
        """By part and target: the share of the part that falls in the target's pixel."""
        return np.array([share.ravel()[self.pixel] for share in self.training.shares(parts, damping, progress)])

    def log_likelihood(self, mixture: Mixture, damping: float = 0.0) -> float:
        """The weighted mean over the targets, with 1 % of a homogeneous rate mixed in."""
        shares = np.array(list(mixture.values())) @ self.shares(list(mixture), damping, self.progress)
        return float(self.target_weights @ np.log(0.99 * shares + 0.01 * self.homogeneous))


def _best_damping(trial: _Trial, progress: Progress) -> float:
    typical: Mixture = {Kernel(1.5, rank=2): 0.6, Kernel(1.0, rank=10): 0.3, Kernel(5 * trial.spacing_km): 0.1}
    return max(progress.each(DAMPINGS), key=lambda damping: trial.log_likelihood(typical, damping))


def _best_blend(trial: _Trial, settings: SmoothingSettings, damping: float, progress: Progress) -> Mixture:
    """The weights of greatest likelihood, by expectation-maximisation."""
    parts = _candidates(settings, trial.spacing_km, with_trend=trial.training.trend is not None)
    shares = trial.shares(parts, damping, progress) + 1e-6 * trial.homogeneous
    weights = np.full(len(parts), 1 / len(parts))
    for _ in range(EM_ROUNDS):
        weights *= shares @ (trial.target_weights / (weights @ shares))
    blend = {part: float(weight) for part, weight in zip(parts, weights) if weight > LEAST_WEIGHT}
    if settings.floor:
        blend[HOMOGENEOUS] = max(blend.get(HOMOGENEOUS, 0), FLOOR)
    total = sum(blend.values())
    return {part: weight / total for part, weight in blend.items()}


def _candidates(settings: SmoothingSettings, spacing_km: float, with_trend: bool) -> list[Part]:
    adaptive = [(1.0, 2), (2.0, 2), (5.0, 2), (1.0, 10)]
    fixed = [(0.6 * spacing_km, 0), (1.5 * spacing_km, 0), (5 * spacing_km, 0)]
    parts: list[Part] = [
        Kernel(size, rank, settings.stretch, recent)
        for recent in (False, settings.recency)
        for size, rank in adaptive + fixed
    ]
    parts += [Kernel(1.0, 2), Kernel(1.0, 10), Kernel(4.0, 10), Kernel(1.0, 50), Kernel(2.5 * spacing_km)]
    if with_trend:
        parts += [Kernel(4.0, 2, tilted=True), Kernel(4 * spacing_km, tilted=True)]
    if settings.floor:
        parts += [TREND, HOMOGENEOUS] if with_trend else [HOMOGENEOUS]
    return list(dict.fromkeys(parts))


def _broad_default(settings: SmoothingSettings) -> Mixture:
    if settings.method == SmoothingMethod.FIXED:
        return _gaussian(50.0)
    if settings.method == SmoothingMethod.BLEND and settings.floor:
        return {**_power_law(2), HOMOGENEOUS: 0.02}
    return _power_law(2)


def _gaussian(width_km: float) -> Mixture:
    return {Kernel(width_km): 1.0}


def _power_law(rank: int) -> Mixture:
    return {Kernel(size, rank): share for size, share in POWER_LAW}


def _two_figures(value: SupportsFloat) -> float:
    return float(f"{float(value):.2g}")
