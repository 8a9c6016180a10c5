"""Weichert's (1980) estimate, for a catalogue whose larger magnitudes are complete for longer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.times import TIME
from .binning import Bins
from .estimate import LN10, Estimate


@dataclass(frozen=True)
class Periods:
    """``since`` gives, for some magnitudes, the year from which all events that large were recorded."""

    since: Mapping[float, float]
    time: Array
    observation: Observation

    def __post_init__(self) -> None:
        years = [self.since[mag] for mag in sorted(self.since)]
        if not years or not all(-2 <= mag <= 10 and 11 <= year <= 2200 for mag, year in self.since.items()):
            raise InputError("Weichert's method needs COMPLETENESS: rows of a year and a magnitude, such as 1964, 5.5.")
        if (np.diff(years) > 0).any():
            raise InputError("In COMPLETENESS a larger magnitude starts later than a smaller one. Check the rows.")
        if start_of(years[0]) >= self.observation.end:
            raise InputError(f"In COMPLETENESS, the year {years[0]:g} is not before the end of the observation.")

    def by_bin(self, bins: Bins) -> tuple[Array, Array]:
        """When each bin became complete, and the years that it has been observed since."""
        starts = np.full(bins.size, self.observation.end, dtype=TIME)
        for mag in sorted(self.since):
            starts[max(int(bins.whole_from(bins.first_from(mag))), 0) :] = start_of(self.since[mag])
        return starts, self.observation.years - self.observation.days_until(starts) / 365.25


def start_of(year: float) -> np.datetime64:
    whole = np.datetime64(f"{int(year):04d}-01-01", "ms")
    return whole + np.timedelta64(round(year % 1 * 365.25 * 86_400_000), "ms")


def fit_weichert(counts: Array, bins: Bins, years: Array, total_years: float, target: float) -> Estimate:
    """Every bin with some ``years`` takes part, empty or not; the law is cut at the top of the last."""
    used = years > 1e-9
    counts, years, mc = counts[:, used], years[used], bins.labels[used][0]
    above, n = bins.labels[used] - mc, np.maximum(counts.sum(axis=1), 1)
    observed = counts @ above / n

    def moments(beta: Array, exposure: Array) -> tuple[Array, Array, Array]:
        weights = exposure * np.exp(-beta[:, None] * above)
        total = weights.sum(axis=1)
        return total, (mean := weights @ above / total), weights @ above**2 / total - mean**2

    low, high = np.full(len(n), 0.02), np.full(len(n), 30.0)
    for _ in range(45):
        beta = (low + high) / 2
        too_shallow = moments(beta, years)[1] > observed
        low, high = np.where(too_shallow, beta, low), np.where(too_shallow, high, beta)
    beta = np.where(((counts > 0).sum(axis=1) > 1) & (beta > 0.021) & (beta < 29), beta, np.nan)
    total, mean, variance = moments(beta, years)
    first_bin_share, beta_sd = -np.expm1(-beta * bins.width), 1 / np.sqrt(n * variance)
    a = np.log10(n / total / first_bin_share * total_years) + beta / LN10 * mc
    lever = mean - bins.width * (1 / first_bin_share - 1) - (target - mc)
    found = Estimate.normal(a, beta / LN10, beta_sd / LN10, np.hypot(n**-0.5, lever * beta_sd), target)
    kept = np.maximum(-np.expm1(-beta * (bins.label(bins.size) - target)), 0)
    return replace(found, count_interval=found.count_interval * kept)
