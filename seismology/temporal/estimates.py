"""What a maximum-likelihood fit of either model gives, and the test of its residuals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import kolmogorov

from ..core.arrays import Array
from ..core.brief import Brief


@dataclass(frozen=True, repr=False)
class Estimate(Brief):
    """``values`` and ``errors`` follow ``names``. ``free`` counts the parameters that were fitted."""

    names: tuple[str, ...]
    values: Array
    errors: Array
    log_likelihood: float
    free: int

    @property
    def aic(self) -> float:
        return 2 * self.free - 2 * self.log_likelihood

    def _headline(self) -> dict[str, object]:
        return dict(zip(self.names, self.values), aic=self.aic)


def standard_errors(gradient: Callable[[Array], Array], at: Array, steps: Array, jacobian: Array) -> Array:
    """From the curvature of a log-likelihood, carried over to other parameters. NaN unless it is a true peak."""
    differences = np.array([gradient(at - step) - gradient(at + step) for step in np.diag(steps)])
    information = differences / (2 * steps[:, None])
    information = (information + information.T) / 2
    if not (np.isfinite(information).all() and (np.diag(information) > 0).all()):
        return np.full(len(jacobian), np.nan)
    root_diagonal = np.sqrt(np.diag(information))
    scale = np.outer(root_diagonal, root_diagonal)
    if np.linalg.eigvalsh(information / scale)[0] < 1e-9:
        return np.full(len(jacobian), np.nan)
    covariance = np.linalg.inv(information / scale) / scale
    return np.sqrt(np.diag(jacobian @ covariance @ jacobian.T))


def uniform_residuals(rescaled: Array) -> Array:
    """The waits between rescaled times, sorted and transformed to be uniform from 0 to 1 if the model is right."""
    waits = np.maximum(np.diff(rescaled, prepend=0), 0)
    return np.sort(-np.expm1(-waits))


def rescaled_waits_test(rescaled: Array) -> tuple[float, float]:
    """The KS distance and p-value of the waits between rescaled times, against the unit exponential distribution."""
    residuals = uniform_residuals(rescaled)
    n = len(residuals)
    rank = np.arange(n)
    distance = float(np.maximum(residuals - rank / n, (rank + 1) / n - residuals).max())
    stephens_factor = n**0.5 + 0.12 + 0.11 / n**0.5
    return distance, float(kolmogorov(distance * stephens_factor))
