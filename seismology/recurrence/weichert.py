"""Weichert's (1980) estimate, for a catalogue whose larger magnitudes are complete for longer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import settle
from ..core.effects import MinorWarning
from ..core.errors import InputError
from ..core.progress import Progress
from ..core.times import DAYS_PER_YEAR, TIME
from .binning import Bins
from .estimate import LN10, Estimate


def check_periods(since: Any) -> None:
    """Refuse anything but magnitudes, each with the year from which it is complete."""
    rows = sorted(since.items()) if isinstance(since, Mapping) else []
    if not rows or not all(-2 <= mag <= 10 and 11 <= year <= 2200 for mag, year in rows):
        raise InputError(
            "Weichert's method needs {COMPLETENESS:periods}: rows of a year and a magnitude, such as 1964, 5.5."
        )
    if (np.diff([year for _, year in rows]) > 0).any():
        raise InputError(
            "In {COMPLETENESS:periods} a larger magnitude starts later than a smaller one. Check the rows."
        )


@dataclass(frozen=True, repr=False)
class CompletenessPeriods(Brief):
    """Since when each magnitude has been recorded in full, for Weichert's method.

    Parameters
    ----------
    since : dict
        For some magnitudes, the year from which all events that large were recorded.
    time : array_like of datetime64
        The UTC time of each event that is to be fitted.
    observation : Observation
        The whole time of recording.

    References
    ----------
    Weichert (1980).

    Examples
    --------
    >>> events, observation = sr.Selection().apply(sr.load_sample().catalog)
    >>> periods = sr.CompletenessPeriods({4.8: 2015, 5.5: 2005}, events.time, observation)
    >>> settings = sr.RecurrenceSettings("weichert", periods=periods, mmax=9)
    >>> sr.fit_recurrence(events.mag, observation.years, settings=settings).mc
    array([4.8])
    """

    since: Mapping[float, float]
    time: Array
    observation: Observation

    def __post_init__(self) -> None:
        check_periods(self.since)
        latest = max(self.since.values())
        if start_of(latest) >= self.observation.end:
            raise InputError(
                "In {COMPLETENESS:periods}, the year {year:g} is not before the end of the observation.", year=latest
            )
        if np.asarray(self.time).dtype.kind in "iuf":
            raise InputError("Give the times of the events as dates, not as numbers.")
        settle(self, time=np.asarray(self.time, dtype=TIME))

    def check_against(self, event_count: int, years: float, progress: Progress) -> None:
        """Make sure that the periods are about the catalogue that is being fitted."""
        if self.time.shape != (event_count,):
            raise InputError(
                "{COMPLETENESS:periods} has {times:,} times, but there are {events:,} magnitudes. Give one for each.",
                times=self.time.size,
                events=event_count,
            )
        if abs(years / self.observation.years - 1) > 0.001:
            progress.warn(
                MinorWarning(
                    "{YEARS} is not used, because the observation in {COMPLETENESS:periods} lasts {years:.2f} years.",
                    years=self.observation.years,
                )
            )

    def by_bin(self, bins: Bins) -> tuple[Array, Array]:
        """When each bin became complete, and the years that it has been observed since."""
        starts = np.full(bins.size, self.observation.end, dtype=TIME)
        for mag in sorted(self.since):
            first_bin = max(int(bins.whole_from(bins.first_from(mag))), 0)
            starts[first_bin:] = start_of(self.since[mag])
        return starts, self.observation.years - self.observation.days_until(starts) / DAYS_PER_YEAR


def start_of(year: float) -> np.datetime64:
    """The time that a decimal year stands for."""
    whole = np.datetime64(f"{int(year):04d}-01-01", "ms")
    return whole + np.timedelta64(round(year % 1 * DAYS_PER_YEAR * 86_400_000), "ms")


def fit_weichert(counts: Array, bins: Bins, years: Array, total_years: float, target_mag: float) -> Estimate:
    """Every bin with some ``years`` takes part, empty or not; the law is cut at the top of the last."""
    used = years > 1e-9
    counts = counts[:, used]
    years = years[used]
    mc = bins.labels[used][0]
    excess = bins.labels[used] - mc
    n = np.maximum(counts.sum(axis=1), 1)

    beta = _solve_beta(counts @ excess / n, excess, years)
    several_bins = (counts > 0).sum(axis=1) > 1
    beta = np.where(several_bins, beta, np.nan)
    exposure, mean_excess, variance = _expected_moments(beta, excess, years)
    beta_sd = 1 / np.sqrt(n * variance)
    b_value = beta / LN10

    first_bin_share = -np.expm1(-beta * bins.width)
    a_value = np.log10(n / exposure / first_bin_share * total_years) + b_value * mc
    log_count_slope = mean_excess - bins.width * (1 / first_bin_share - 1) - (target_mag - mc)  # in beta
    log_count_sd = np.hypot(n**-0.5, log_count_slope * beta_sd)
    uncut = Estimate.normal(a_value, b_value, beta_sd / LN10, log_count_sd, target_mag)
    share_below_mmax = np.maximum(-np.expm1(-beta * (bins.label(bins.size) - target_mag)), 0)
    return replace(uncut, count_interval=uncut.count_interval * share_below_mmax)


def _expected_moments(beta: Array, excess: Array, years: Array) -> tuple[Array, Array, Array]:
    """The sum of the bins' weights, years x exp(-beta (M - Mc)), and the mean and variance of M - Mc under them."""
    weights = years * np.exp(-beta[:, None] * excess)
    total = weights.sum(axis=1)
    mean = weights @ excess / total
    return total, mean, weights @ excess**2 / total - mean**2


def _solve_beta(observed_mean: Array, excess: Array, years: Array) -> Array:
    """By bisection, the b ln(10) that gives the observed mean of M - Mc; NaN if it is at an end of the search."""
    low = np.full(len(observed_mean), 0.02)
    high = np.full(len(observed_mean), 30.0)
    for _ in range(45):
        beta = (low + high) / 2
        _, expected_mean, _ = _expected_moments(beta, excess, years)
        too_shallow = expected_mean > observed_mean
        low = np.where(too_shallow, beta, low)
        high = np.where(too_shallow, high, beta)
    return np.where((beta > 0.021) & (beta < 29), beta, np.nan)
