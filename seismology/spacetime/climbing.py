"""A quasi-Newton search for the peak of a likelihood, within bounds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ..core.arrays import Array

MAX_STEPS = 200
LONGEST_STEP = 1.0
HALVINGS = 20


class Slopes(Protocol):
    @property
    def log_likelihood(self) -> float: ...

    @property
    def gradient(self) -> Array: ...

    @property
    def information(self) -> Array: ...


def climb(
    evaluate: Callable[[Array], Slopes], start: Array, bounds: Array, tolerance: float = 1e-4
) -> tuple[Array, bool]:
    """The peak, and whether it was reached: whether a further step promises less than ``tolerance`` nats.

    ``bounds`` has a row of lowest and a row of highest values. Far from the peak the steps are Fisher's scoring. Near
    it the curvature is learnt by BFGS, because the information is only right for a model that is true.
    """
    x = np.clip(start, *bounds)
    here = evaluate(x)
    curvature, fresh = here.information, True
    for _ in range(MAX_STEPS):
        step = _step(x, here.gradient, curvature, bounds)
        promise = float(step @ here.gradient) / 2
        if promise < tolerance:
            return x, True
        for _ in range(HALVINGS):
            moved = np.clip(x + step, *bounds)
            there = evaluate(moved)
            if there.log_likelihood > here.log_likelihood and np.isfinite(there.information).all():
                break
            step = step / 2
        else:
            if fresh:
                return x, promise < 100 * tolerance
            curvature, fresh = here.information, True
            continue
        shift, fall = moved - x, here.gradient - there.gradient
        fresh = there.log_likelihood - here.log_likelihood > 5
        if fresh:
            curvature = there.information
        elif shift @ fall > 0:
            pushed = curvature @ shift
            curvature = curvature + np.outer(fall, fall) / (shift @ fall) - np.outer(pushed, pushed) / (shift @ pushed)
        x, here = moved, there
    return x, False


def _step(x: Array, gradient: Array, curvature: Array, bounds: Array) -> Array:
    """Newton's step in the parameters that are not pressed against a bound, damped until it is short enough."""
    at_low, at_high = x <= bounds[0], x >= bounds[1]
    free = ~(at_low & (gradient <= 0) | at_high & (gradient >= 0))
    damping = 1e-6
    while True:
        step = np.zeros(len(x))
        step[free] = np.linalg.solve(curvature[np.ix_(free, free)] + damping * np.eye(free.sum()), gradient[free])
        leaving = at_low & (step < 0) | at_high & (step > 0)
        if np.abs(step).max() > LONGEST_STEP:
            damping *= 3
        elif leaving.any():
            free &= ~leaving
        else:
            return step


def curvature_at(evaluate: Callable[[Array], Slopes], x: Array, step: float = 1e-6) -> Array:
    """The observed information, from differences of the gradient."""
    gradient = evaluate(x).gradient
    falls = np.array([gradient - evaluate(x + shift).gradient for shift in step * np.eye(len(x))]) / step
    return (falls + falls.T) / 2
