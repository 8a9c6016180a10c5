"""The log-linear trend: intensity = exp(beta' z(u)) events per km2, by Poisson likelihood."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from .window import Window

INTERCEPT = "intercept"


@dataclass(frozen=True)
class Trend:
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

    @property
    def coefficients(self) -> Array:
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

    beta = np.append(np.log(len(pixel) / area.sum()), np.zeros(len(design) - 1))
    for _ in range(60):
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
        f"The trend has no finite fit: all {len(pixel):,} events lie at an extreme of the covariates "
        f"({', '.join(window.covariates.names)}). Use more events, or fewer covariates."
    )


def _standardise(values: Array, area: Array, names: tuple[str, ...]) -> tuple[Array, Array]:
    weight = area / area.sum()
    mean = values @ weight
    spread = np.sqrt((values - mean[:, None]) ** 2 @ weight)
    for name, flat in zip(names, spread <= 1e-9 * np.abs(mean)):
        if flat:
            raise InputError(f'The covariate "{name}" is the same everywhere in the window. Leave it out.')
    scaled = (values - mean[:, None]) / spread[:, None]
    if len(names) > 1:
        sizes, directions = np.linalg.eigh((scaled * weight) @ scaled.T)
        if sizes[0] < 1e-8:
            tied = ", ".join(f'"{name}"' for name, load in zip(names, directions[:, 0]) if abs(load) > 0.05)
            raise InputError(f"The covariates {tied} are collinear, so their effects cannot be told apart. Drop one.")
    to_raw = np.diag(np.append(1.0, 1 / spread))
    to_raw[0, 1:] = -mean / spread
    return np.vstack([np.ones(len(area)), scaled]), to_raw
