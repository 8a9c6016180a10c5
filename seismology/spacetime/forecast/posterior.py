"""Draws from a posterior of a few unknowns with normal priors, by adaptive importance sampling from its peak."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import softmax

from ...core.arrays import Array

NEWTON_STEPS, DIFFERENCE, TAIL_DEGREES = 30, 0.01, 8
ROUNDS, EFFECTIVE_SHARE = 8, 0.15
STEP_SHARES = 0.5 ** np.arange(8)


def posterior_draws(
    log_likelihood: Callable[[Array], Array], mean: Array, spread: Array, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Rows of unknowns, and their weights, which add up to 1. ``log_likelihood`` takes many rows at once."""

    def log_density(standard: Array) -> Array:
        return log_likelihood(mean + spread * standard) - (standard**2).sum(axis=1) / 2

    size, (centre, root) = len(mean), _peak(log_density, len(mean))
    for _ in range(ROUNDS):
        offsets = rng.standard_normal((count, size)) / np.sqrt(rng.chisquare(TAIL_DEGREES, (count, 1)) / TAIL_DEGREES)
        draws = np.clip(centre + offsets @ root.T, -12, 12)
        log_weight = log_density(draws) + (TAIL_DEGREES + size) / 2 * np.log1p((offsets**2).sum(axis=1) / TAIL_DEGREES)
        weight, evened = _weights(log_weight)
        if evened is weight:
            break
        centre, root = evened @ draws, np.linalg.cholesky(np.cov(draws.T, aweights=evened))
    return mean + spread * draws, weight


def _weights(log_weight: Array) -> tuple[Array, Array]:
    """As they are, and evened out until enough draws count. The second guide the next round of draws."""
    evened = weight = softmax(log_weight)
    while 1 / (evened @ evened) < EFFECTIVE_SHARE * len(weight):
        log_weight = 0.8 * log_weight
        evened = softmax(log_weight)
    return weight, evened


def _peak(log_density: Callable[[Array], Array], size: int) -> tuple[Array, Array]:
    """By Newton's method, with a root of the covariance there. No direction is taken as wider than the prior."""
    at, steps = np.zeros(size), DIFFERENCE * np.eye(size)
    pairs = (steps[:, None] + steps).reshape(-1, size)
    for _ in range(NEWTON_STEPS):
        values = log_density(at + np.vstack([np.zeros(size), steps, -steps, pairs]))
        here, ahead, behind, both = np.split(values, [1, 1 + size, 1 + 2 * size])
        curvature = (ahead[:, None] + ahead - here - both.reshape(size, size)) / DIFFERENCE**2
        sharpness, axes = np.linalg.eigh(curvature)
        root = axes / np.sqrt(np.maximum(sharpness, 1))
        move = root @ root.T @ (ahead - behind) / (2 * DIFFERENCE)
        tries = at + STEP_SHARES[:, None] * move / max(np.abs(move).max() / 2, 1)
        gains = log_density(tries) - here
        if gains.max() < 0.01:
            break
        at = tries[gains.argmax()]
    return at, root
