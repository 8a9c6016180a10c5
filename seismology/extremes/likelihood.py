"""Maximum likelihood for many samples at once, by Newton's method with exact derivatives."""

from __future__ import annotations

import math
from functools import cache
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.kernels import kernel
from ..core.progress import SILENT, Progress
from .blocks import Samples
from .gev import GUMBEL

LOWEST_XI, HIGHEST_XI = -0.95, 1.0
WITH_DERIVATIVES = 10
"""The width of a row of the log-likelihood, its three slopes and its six curvatures."""
LONGEST_STEP = (0.7, 0.25)
"""In ln sigma and in xi."""
_HESSIAN = np.array([[4, 5, 6], [5, 7, 8], [6, 8, 9]])


def _terms(z: Any, y: Any, u: Any, seen: Any, xi: Any, scale: Any) -> tuple[Any, ...]:
    """One block's three slopes and six curvatures, in mu, ln sigma and xi. ``l_z`` is the derivative of l in z.

    z is (x - mu) / sigma, y is ln(1 + xi z) / xi, and u is the block's exposure times exp(-y). Its log-likelihood l
    is -seen (ln sigma + (1 + xi) y) - u, where ``seen`` is 0 if it is censored. ``scale`` is 1 / sigma.
    """
    y_z = 1 / (1 + xi * z)
    l_y = u - seen * (1 + xi)
    y_xi = (z * y_z - y) / xi
    l_z = l_y * y_z
    l_zz = -(u + l_y * xi) * y_z**2
    l_zxi = -y_z * (u * y_xi + l_y * z * y_z + seen)
    l_xixi = -y_xi * (u * y_xi + 2 * seen) - l_y * ((z * y_z) ** 2 + 2 * y_xi) / xi
    mixed = z * l_zz + l_z
    return (
        -l_z * scale, -z * l_z - seen, l_y * y_xi - seen * y,
        l_zz * scale**2, mixed * scale, -l_zxi * scale, z * mixed, -z * l_zxi, l_xixi,
    )  # fmt: skip


@cache
def _teach_numba() -> None:
    from numba.extending import register_jitable

    register_jitable(error_model="numpy")(_terms)


def _sums_numpy(theta: Array, rows: Array, x: Array, exposure: Array, seen: Array, width: int) -> Array:
    mu, log_sigma, xi = theta.T[..., None]
    exposure = exposure[rows]
    seen = seen[rows]
    scale = np.exp(-log_sigma)
    with np.errstate(all="ignore"):
        z = np.where(exposure > 0, (x[rows] - mu) * scale, 0)
        y = np.log1p(xi * z) / xi
        u = exposure * np.exp(-y)
        parts = [-seen * (log_sigma + (1 + xi) * y) - u]
        if width > 1:
            parts += _terms(z, y, u, seen, xi, scale)
        sums = np.column_stack([part.sum(axis=1) for part in parts])
    sums[np.isnan(sums[:, 0]), 0] = -np.inf
    return sums


@kernel(twin=_sums_numpy, prepare=_teach_numba)
def _sums(theta: Array, rows: Array, x: Array, exposure: Array, seen: Array, width: int) -> Array:
    sums = np.zeros((len(rows), width))
    for i, row in enumerate(rows):
        mu, log_sigma, xi = theta[i, 0], theta[i, 1], theta[i, 2]
        scale = math.exp(-log_sigma)
        for j in range(x.shape[1]):
            if exposure[row, j] > 0:
                z = (x[row, j] - mu) * scale
                if not xi * z > -1:
                    sums[i, 0] = -np.inf
                    break
                y = math.log1p(xi * z) / xi
                u = exposure[row, j] * math.exp(-y)
                sums[i, 0] -= seen[row, j] * (log_sigma + (1 + xi) * y) + u
                if width > 1:
                    for k, term in enumerate(_terms(z, y, u, seen[row, j], xi, scale)):
                        sums[i, k + 1] += term
    return sums


def evaluate(theta: Array, rows: Array, samples: Samples, width: int = 1, progress: Progress = SILENT) -> Array:
    """For each set of parameters and its row of samples: the log-likelihood, alone or `WITH_DERIVATIVES`."""
    safe = np.array(theta, order="C")
    tiny = (np.abs(safe[:, 2]) < 1e-4) & (safe[:, 2] != GUMBEL)  # the derivatives in xi lose their digits near 0
    safe[tiny, 2] = np.where(safe[tiny, 2] < 0, -1e-4, 1e-4)
    return np.asarray(_sums(safe, rows, samples.x, samples.exposure, samples.observed * 1.0, width, progress=progress))


def maximise(samples: Samples, start: Array, gumbel: bool, progress: Progress = SILENT) -> tuple[Array, Array, Array]:
    """The estimates, their covariances and the log-likelihoods. A covariance is NaN if no inner maximum was found."""
    theta = start.copy()
    active = np.arange(len(start))
    sums = evaluate(theta, active, samples, WITH_DERIVATIVES, progress)
    restarted = active if gumbel else np.flatnonzero(~np.isfinite(sums[:, 0]))  # with xi near 0, any x is possible
    theta[restarted, 2] = GUMBEL if gumbel else 1e-4
    sums[restarted] = evaluate(theta[restarted], restarted, samples, WITH_DERIVATIVES, progress)
    covariance = np.full((len(theta), 3, 3), np.nan)
    damping = np.zeros(len(theta))
    for _ in range(80):
        slope, curvature = _derivatives(sums[active], gumbel)
        inverse, concave = _inverse(curvature)
        converged = concave & (np.einsum("ni,nij,nj->n", slope, inverse, slope) < 1e-9)
        if gumbel:
            inverse[:, 2, 2] = 0
        covariance[active[converged]] = inverse[converged]
        stuck = (damping[active] > 1e6) | (theta[active, 2] < LOWEST_XI) | (theta[active, 2] > HIGHEST_XI)
        going_on = ~(converged | stuck)
        damping[active] = np.where(concave, damping[active], np.maximum(damping[active], 0.1))
        active = active[going_on]
        if not len(active):
            break
        trial = theta[active] + _damped_step(slope[going_on], curvature[going_on], damping[active])
        trial_sums = evaluate(trial, active, samples, WITH_DERIVATIVES, progress)
        better = trial_sums[:, 0] > sums[active, 0] - 1e-11
        theta[active[better]] = trial[better]
        sums[active[better]] = trial_sums[better]
        damping[active] = np.where(better, damping[active] / 6, np.maximum(damping[active] * 5, 0.2))
    return theta, covariance, sums[:, 0]


def _derivatives(sums: Array, gumbel: bool) -> tuple[Array, Array]:
    """The gradient, and minus the Hessian. For Gumbel they are such that no step moves xi."""
    slope = sums[:, 1:4].copy()
    curvature = -sums[:, _HESSIAN]
    if gumbel:
        slope[:, 2] = curvature[:, 2, :] = curvature[:, :, 2] = 0
        curvature[:, 2, 2] = 1
    return slope, curvature


def _damped_step(slope: Array, curvature: Array, damping: Array) -> Array:
    """Levenberg and Marquardt's step, shortened to `LONGEST_STEP`."""
    ridge = damping[:, None, None] * np.abs(curvature) * np.eye(3)
    inverse, _ = _inverse(curvature + ridge)
    step = np.nan_to_num(np.einsum("nij,nj->ni", inverse, slope))
    overshoot = np.abs(step[:, 1:] / LONGEST_STEP).max(axis=1, keepdims=True)
    return step / np.maximum(overshoot, 1)


def _inverse(matrices: Array) -> tuple[Array, Array]:
    """Of symmetric 3 x 3 matrices, and whether each is positive definite. It never raises."""
    (a, b, c), (_, d, e), (_, _, f) = np.moveaxis(matrices, 0, -1)
    with np.errstate(all="ignore"):
        cofactors = np.array([d * f - e * e, c * e - b * f, b * e - c * d, a * f - c * c, b * c - a * e, a * d - b * b])
        determinant = a * cofactors[0] + b * cofactors[1] + c * cofactors[2]
        return (cofactors / determinant).T[:, _HESSIAN - 4], (a > 0) & (cofactors[5] > 0) & (determinant > 0)
