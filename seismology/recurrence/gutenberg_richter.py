"""The Gutenberg-Richter law, log10 N(M and up) = a - b M, fitted in each of many zones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import SILENT, Progress
from . import completeness
from .binning import Bins, at_bin
from .completeness import NOT_FOUND, McMethod
from .least_squares import fit_line
from .likelihood import b_from_each_bin

OK = "ok"


class Method(IntEnum):
    MAXIMUM_LIKELIHOOD = 0
    LEAST_SQUARES = 1


@dataclass(frozen=True)
class Settings:
    """``min_events`` counts the events from Mc up."""

    method: Method = Method.MAXIMUM_LIKELIHOOD
    mc_method: McMethod = McMethod.AUTOMATIC
    mc: float | None = None
    bin_width: float = 0.1
    min_events: int = 30
    seed: int = 0


DEFAULTS = Settings()


@dataclass(frozen=True)
class Recurrence:
    """One value a zone, NaN unless ``status`` is "ok". ``a`` is for the whole observation of ``years``."""

    bins: Bins
    counts: Array
    years: float
    status: Array
    mc: Array
    n: Array
    a: Array
    b: Array
    b_sd: Array

    @property
    def n_total(self) -> Array:
        return self.counts.sum(axis=-1)

    @property
    def a_annual(self) -> Array:
        return self.a - np.log10(self.years)

    def rate(self, mag: float) -> Array:
        """Events a year of this magnitude and up."""
        return 10 ** (self.a_annual - self.b * mag)

    def probability(self, mag: float, years: float) -> Array:
        """The chance of at least one such event in that time, for a Poisson process."""
        return -np.expm1(-self.rate(mag) * years)


def fit_recurrence(
    mag: Array,
    years: float,
    members: Sequence[Array] | None = None,
    settings: Settings = DEFAULTS,
    progress: Progress = SILENT,
) -> Recurrence:
    """Fit each zone, where ``members`` lists the zones' events; without it, fit all events as one zone."""
    mag = np.asarray(mag, dtype=float)
    if len(mag) == 0 or not np.isfinite(mag).all() or not years > 0:
        raise InputError("A fit needs some events, a magnitude for each, and an observation of some length.")
    bins = Bins.fitting(mag, settings.bin_width, progress)
    if settings.mc_method == McMethod.FIXED:
        bins = bins.spanning(_fixed_mc(mag, bins, settings, progress))
    counts = bins.count(mag, [np.arange(len(mag))] if members is None else members)
    lowest = find_mc(counts, bins, settings, progress)
    n, b, b_sd = (at_bin(values, lowest) for values in b_from_each_bin(counts, bins.width))
    n = np.where((lowest == NOT_FOUND) | (lowest >= bins.size), 0, n)
    mc = np.where(lowest == NOT_FOUND, np.nan, bins.label(lowest))
    a = np.log10(np.maximum(n, 1)) + b * mc
    if settings.method == Method.LEAST_SQUARES:
        line = fit_line(counts, bins.labels, lowest)
        a, b, b_sd = line.a, line.b, line.b_sd
    status = _status(counts.sum(axis=-1), lowest, n, b, settings.min_events)
    a, b, b_sd = (np.where(status == OK, values, np.nan) for values in (a, b, b_sd))
    return Recurrence(bins, counts, years, status, mc, n, a, b, b_sd)


def find_mc(counts: Array, bins: Bins, settings: Settings, progress: Progress = SILENT) -> Array:
    """The bin of completeness for each row of counts."""
    method = settings.mc_method
    if method == McMethod.FIXED and settings.mc is not None:
        return np.full(counts.shape[:-1], bins.first_from(settings.mc))
    if method == McMethod.KS:
        return completeness.ks_test(counts, bins.width, settings.seed, progress)
    if method == McMethod.MAXIMUM_CURVATURE:
        return completeness.maximum_curvature(counts, bins.width)
    if method == McMethod.B_STABILITY:
        return completeness.b_stability(counts, bins.width)
    return completeness.lowest_bin(counts) if method == McMethod.NONE else completeness.automatic(counts, bins.width)


def _fixed_mc(mag: Array, bins: Bins, settings: Settings, progress: Progress) -> float:
    if settings.mc is None:
        raise InputError("A fixed Mc was chosen but none was given. Set MC, or choose another way to find it.")
    if bins.first_from(settings.mc) < 0 and len(mag) * bins.width > 3:
        progress.warn(
            f"Mc is {settings.mc:g}, but the smallest magnitude is {mag.min():g}. The missing events make b too "
            "low: raise Mc."
        )
    return settings.mc


def _status(n_total: Array, lowest: Array, n: Array, b: Array, min_events: int) -> Array:
    least = max(min_events, 2)
    reasons = {
        "no events": n_total == 0,
        "too few events": (n_total < least) | ((n < least) & (lowest != NOT_FOUND)),
        "no Mc found": lowest == NOT_FOUND,
        "too few different magnitudes": np.isnan(b),
    }
    return np.select(list(reasons.values()), list(reasons), OK)
