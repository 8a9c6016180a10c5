"""The log-linear trend: intensity = exp(beta' z(u)) events per km2, by Poisson likelihood."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import SILENT, Progress
from .window import Window

INTERCEPT = "intercept"
NEWTON_STEPS = 60


@dataclass(frozen=True, repr=False)
class Trend(Brief):
    """``design`` holds 1 and the standardised covariates of each pixel in the window, a row for each term.

    ``beta`` and ``information`` are for those terms; `to_raw` turns them into the covariates' own units.
    """

    names: tuple[str, ...]
    design: Array
    to_raw: Array
    beta: Array
    information: Array
    intensity: Array
    log_likelihood: float

    def _headline(self) -> dict[str, object]:
        return dict(zip(self.names, self.coefficients))

    @property
    def coefficients(self) -> Array:
        """The intercept, and the slope per unit of each covariate."""
        return self.to_raw @ self.beta

    def covariance(self, extra_score_variance: Array | float = 0.0) -> Array:
        """The sandwich covariance of `coefficients`; without extra variance, that of a Poisson process."""
        bread = self.to_raw @ np.linalg.inv(self.information)
        return bread @ (self.information + extra_score_variance) @ bread.T


def fit_trend(window: Window, pixel: Array, progress: Progress = SILENT) -> Trend:
    """Maximise sum log intensity(events) - its integral. Covariates are constant in a pixel, so both are exact."""
    inside = window.inside
    area = window.area_km2[inside]
    counts = np.bincount(pixel, minlength=inside.size)[inside.ravel()]
    design, to_raw = _standardise(window.covariates.values[:, inside].astype(float), area, window.covariates.names)
    totals = design @ counts

    def log_likelihood(beta: Array) -> float:
        return float(totals @ beta - area @ np.exp(np.minimum(beta @ design, 300)))

    beta = np.zeros(len(design))
    beta[0] = np.log(len(pixel) / area.sum())
    for _ in range(NEWTON_STEPS):
        progress.check()
        expected = area * np.exp(beta @ design)
        information = (design * expected) @ design.T
        if np.linalg.cond(information) > 1e13:
            break
        step = np.linalg.solve(information, totals - design @ expected)
        if np.abs(step).max() < 1e-8:
            intensity = np.zeros(inside.shape)
            intensity[inside] = expected / area
            names = (INTERCEPT, *window.covariates.names)
            return Trend(names, design, to_raw, beta, information, intensity, log_likelihood(beta))
        floor = log_likelihood(beta) - 1e-7 * len(pixel)
        while log_likelihood(beta + step) < floor:
            step /= 2
        beta = beta + step
    raise InputError(
        "The trend has no finite fit: all {count:,} events lie at an extreme of the covariates "
        "({names}). Use more events, or fewer covariates.",
        count=len(pixel),
        names=joined(window.covariates.names),
    )


def inflated_covariates(trend: Trend, limit: float) -> list[str]:
    """Those whose variance inflation factor, where the events are, passes a limit."""
    if len(trend.names) <= 2:
        return []
    covariance = np.linalg.inv(trend.information)[1:, 1:]
    inflation = np.diag(covariance) * np.diag(np.linalg.inv(covariance))
    return [name for name, factor in zip(trend.names[1:], inflation) if factor > limit]


def quoted(names: Iterable[str]) -> Message:
    """Covariates as a list in a message."""
    return joined(f'"{name}"' for name in names)


def _standardise(values: Array, area: Array, names: tuple[str, ...]) -> tuple[Array, Array]:
    """The design matrix of covariates with mean 0 and variance 1 over the window, and the way back to their units."""
    weight = area / area.sum()
    mean = values @ weight
    sd = np.sqrt((values - mean[:, None]) ** 2 @ weight)
    for name, is_constant in zip(names, sd <= 1e-9 * np.abs(mean)):
        if is_constant:
            raise InputError('The covariate "{name}" is the same everywhere in the window. Leave it out.', name=name)
    scaled = (values - mean[:, None]) / sd[:, None]
    if len(names) > 1:
        eigenvalues, eigenvectors = np.linalg.eigh((scaled * weight) @ scaled.T)
        if eigenvalues[0] < 1e-8:
            raise InputError(
                "The covariates {names} are collinear, so their effects cannot be told apart. Drop one.",
                names=quoted(name for name, loading in zip(names, eigenvectors[:, 0]) if abs(loading) > 0.05),
            )
    to_raw = np.diag(np.append(1.0, 1 / sd))
    to_raw[0, 1:] = -mean / sd
    return np.vstack([np.ones(len(area)), scaled]), to_raw
