"""The Gutenberg-Richter law, log10 N(M and up) = a - b M, fitted in each of many zones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from scipy.special import gammainc

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.parallel import map_chunks, slices
from ..core.progress import SILENT, Progress
from .binning import Bins, from_each_bin_up
from .completeness import NOT_FOUND, McMethod, find_mc
from .estimate import LN10, Estimate
from .gibbs import fit_gibbs
from .hierarchical import fit_hierarchical
from .least_squares import Line, fit_line
from .likelihood import b_from, b_positive, moments_from
from .weichert import Periods, fit_weichert

OK = "ok"
TRUSTED_MC_EVENTS = 100
"""With fewer events above it, an Mc found from the data tends to be too low."""


class RecurrenceMethod(IntEnum):
    MAXIMUM_LIKELIHOOD = 0
    LEAST_SQUARES = 1
    BAYESIAN_REGRESSION = 2
    HIERARCHICAL = 3
    B_POSITIVE = 4
    WEICHERT = 5


@dataclass(frozen=True)
class RecurrenceSettings:
    """``min_events`` counts from Mc up. ``resamples`` bootstraps the intervals of the first two methods.

    ``periods`` and ``mmax`` are for Weichert's method, which takes its Mc from them.
    """

    method: RecurrenceMethod = RecurrenceMethod.MAXIMUM_LIKELIHOOD
    mc_method: McMethod = McMethod.AUTOMATIC
    mc: float | None = None
    bin_width: float = 0.1
    min_events: int = 30
    target_mag: float = 6.0
    resamples: int = 0
    seed: int = 0
    periods: Periods | None = None
    mmax: float = 10.0


DEFAULTS = RecurrenceSettings()


@dataclass(frozen=True)
class Recurrence:
    """One value a zone; the estimate is NaN unless ``status`` is "ok". ``lowest`` is the bin of Mc."""

    settings: RecurrenceSettings
    bins: Bins
    counts: Array
    years: float
    status: Array
    lowest: Array
    n: Array
    estimate: Estimate
    scaled_counts: Array | None = None
    """For Weichert's method: the complete events, scaled to the whole observation."""

    @property
    def a(self) -> Array:
        """For the whole observation."""
        return self.estimate.a

    @property
    def a_annual(self) -> Array:
        return self.a - np.log10(self.years)

    @property
    def b(self) -> Array:
        return self.estimate.b

    @property
    def b_sd(self) -> Array:
        return self.estimate.b_sd

    @property
    def mc(self) -> Array:
        """NaN if none was found, or if the search ran past the largest event of a zone that has no fit."""
        overshot = (self.n == 0) & (self.status != OK) & (self.settings.mc_method != McMethod.FIXED)
        overshot &= self.settings.method != RecurrenceMethod.WEICHERT
        return np.where((self.lowest == NOT_FOUND) | overshot, np.nan, self.bins.label(self.lowest))

    @property
    def n_total(self) -> Array:
        return self.counts.sum(axis=-1)

    @property
    def line(self) -> Line:
        return fit_line(self.counts, self.bins.labels, self.lowest)

    def rate(self, mag: float | Array) -> Array:
        """Events a year of this magnitude and up."""
        top = self.bins.label(self.bins.size) if self.settings.method == RecurrenceMethod.WEICHERT else np.inf
        return np.maximum(10 ** (self.a_annual - self.b * mag) - 10 ** (self.a_annual - self.b * top), 0)

    def probability(self, mag: float, years: float) -> Array:
        """The chance of at least one such event in that time, for a Poisson process."""
        return -np.expm1(-self.rate(mag) * years)

    def nearly_complete(self) -> float:
        """The lowest magnitude from which the first zone has 80 % of the events that its law calls for."""
        lacking = from_each_bin_up(self.counts[0]) < 0.8 * 10 ** (self.a[0] - self.b[0] * self.bins.labels)
        return float(self.bins.label(np.flatnonzero(lacking[: self.lowest[0]]).max(initial=-1) + 1))


def fit_recurrence(
    mag: Array,
    years: float,
    members: Sequence[Array] | None = None,
    settings: RecurrenceSettings = DEFAULTS,
    progress: Progress = SILENT,
) -> Recurrence:
    """Fit each zone, where ``members`` lists the zones' events; without it, fit all events as one zone.

    For b-positive the events must be in time order.
    """
    mag = np.asarray(mag, dtype=float)
    if len(mag) == 0 or not np.isfinite(mag).all() or not years > 0:
        raise InputError("A fit needs some events, a magnitude for each, and an observation of some length.")
    members = [np.arange(len(mag))] if members is None else members
    bins = Bins.fitting(mag, settings.bin_width, progress)
    if settings.method == RecurrenceMethod.WEICHERT:
        return _weichert(mag, members, bins, settings, progress)
    if settings.mc_method == McMethod.FIXED:
        bins = bins.spanning(_fixed_mc(mag, bins, settings, progress))
    counts = bins.count(mag, members)
    lowest = _lowest(counts, bins, settings, progress.part(0, 0.4))
    if settings.method == RecurrenceMethod.HIERARCHICAL:
        return _hierarchical(counts, lowest, bins, years, settings, progress.part(0.4, 1))
    n, estimate = _classical(counts, lowest, bins, settings)
    if settings.method == RecurrenceMethod.B_POSITIVE:
        index = bins.index(mag)
        complete = [own[own >= low] for own, low in zip((index[events] for events in members), lowest)]
        estimate = Estimate.from_count(
            n, bins.label(lowest), *b_positive(complete, bins.size, bins.width)[1:], settings.target_mag
        )
    status = _status(counts.sum(axis=-1), lowest, n, estimate.b, settings.min_events)
    if settings.method == RecurrenceMethod.BAYESIAN_REGRESSION:
        line = fit_line(counts, bins.labels, lowest)
        estimate = fit_gibbs(line, status == OK, settings.target_mag, settings.seed, progress.part(0.4, 1))
    elif settings.resamples and settings.method != RecurrenceMethod.B_POSITIVE:
        estimate = _bootstrap(counts, status == OK, estimate, bins, settings, progress.part(0.4, 1))
    return Recurrence(settings, bins, counts, years, status, lowest, n, estimate.where(status == OK))


def warn_of_missed_tail(fit: Recurrence, progress: Progress) -> None:
    """Where a catalogue has three times the large events that its law gives, and that is far beyond chance."""
    seen, given = from_each_bin_up(fit.counts), 10 ** (fit.a[:, None] - fit.b[:, None] * fit.bins.labels)
    missed = (seen >= 10) & (seen > 3 * given) & (gammainc(np.maximum(seen, 1), given) < 1e-6)
    if fit.settings.method != RecurrenceMethod.WEICHERT and missed.any():
        zone, at = np.argwhere(missed)[0]
        progress.warn(
            f"Rates of large events are too low in {missed.any(axis=1).sum():,} of {len(seen):,} fits. The first has "
            f"{seen[zone, at]:,} events from M {fit.bins.labels[at]:g} up, where its law gives {given[zone, at]:.1f}. "
            "Magnitude scales may be mixed: raise MC."
        )


def _lowest(counts: Array, bins: Bins, settings: RecurrenceSettings, progress: Progress) -> Array:
    if settings.mc_method == McMethod.FIXED and settings.mc is not None:
        return np.full(counts.shape[:-1], bins.whole_from(bins.first_from(settings.mc)))
    return bins.whole_from(find_mc(counts, bins.width, settings.mc_method, settings.seed, progress))


def _fixed_mc(mag: Array, bins: Bins, settings: RecurrenceSettings, progress: Progress) -> float:
    if settings.mc is None:
        raise InputError("A fixed Mc was chosen but none was given. Set MC, or choose another way to find it.")
    if bins.first_from(settings.mc) < 0 and len(mag) * bins.width > 3:
        progress.warn(
            f"Mc is {settings.mc:g}, but the smallest magnitude is {mag.min():g}. The missing events make b too "
            "low: raise Mc."
        )
    mc = float(bins.label(bins.whole_from(bins.first_from(settings.mc))))
    if mc > bins.label(bins.first_from(settings.mc)):
        progress.info(f"The catalogue fills only part of its lowest bin, so the fit starts at M {mc:g}.")
    return mc


def _classical(counts: Array, lowest: Array, bins: Bins, settings: RecurrenceSettings) -> tuple[Array, Estimate]:
    n, b, b_sd = b_from(counts, lowest, bins.width)
    if settings.method not in (RecurrenceMethod.LEAST_SQUARES, RecurrenceMethod.BAYESIAN_REGRESSION):
        return n, Estimate.from_count(n, bins.label(lowest), b, b_sd, settings.target_mag)
    line = fit_line(counts, bins.labels, lowest)
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = line.b_sd * np.sqrt(line.mag_squares / line.points + (settings.target_mag - line.mean_mag) ** 2)
    estimate = Estimate.normal(line.a, line.b, line.b_sd, LN10 * spread, settings.target_mag)
    return n, replace(estimate, extras={"a_sd": line.a_sd})


def _bootstrap(
    counts: Array, usable: Array, estimate: Estimate, bins: Bins, settings: RecurrenceSettings, progress: Progress
) -> Estimate:
    """Draw each bin's count anew, and find Mc and fit again. Fits that would be refused do not count."""

    def spreads(zones: Array) -> Array:
        shape = settings.resamples, bins.size
        drawn = np.concatenate(
            [np.random.default_rng([settings.seed, counts[z].sum()]).poisson(counts[z], shape) for z in zones]
        )
        lowest = _lowest(drawn, bins, settings, progress.quiet())
        n, again = _classical(drawn, lowest, bins, settings)
        values = np.array([again.b, LN10 * (again.a - again.b * settings.target_mag), bins.label(lowest)])
        refused = np.isnan(again.b) | (n < max(settings.min_events / 2, 2))
        return np.ma.array(values, mask=[refused] * 3).reshape(3, len(zones), -1).std(axis=2, ddof=1).filled(np.nan)

    chosen, found = np.flatnonzero(usable), np.full((3, len(usable)), np.nan)
    chunks = [chosen[part] for part in slices(len(chosen), 100_000 // (settings.resamples * bins.size))]
    for zones, values in zip(chunks, map_chunks(spreads, chunks, progress)):
        found[:, zones] = values
    wider = Estimate.normal(estimate.a, estimate.b, found[0], found[1], settings.target_mag)
    return replace(wider, b_sd=estimate.b_sd, extras={**estimate.extras, "b_sd_boot": found[0], "mc_sd": found[2]})


def _hierarchical(
    counts: Array, lowest: Array, bins: Bins, years: float, settings: RecurrenceSettings, progress: Progress
) -> Recurrence:
    """A zone with too few events to show its own Mc takes that of all the zones together."""
    regional = int(_lowest(counts.sum(axis=0, keepdims=True), bins, settings, progress.quiet())[0])
    if settings.mc_method != McMethod.FIXED:
        sparse = moments_from(counts, lowest)[0] < max(settings.min_events, TRUSTED_MC_EVENTS)
        lowest = np.where(sparse, regional, lowest)
    n, excess, _ = moments_from(counts, lowest)
    steps = np.nan_to_num(n * excess)
    estimate = fit_hierarchical(n, steps, bins.label(lowest), bins.width, settings.target_mag, settings.seed, progress)
    reasons = {
        "no Mc found": lowest == NOT_FOUND,
        "too few events in all zones": np.full(len(n), n.sum() < 10 or not steps.any()),
    }
    status = np.select(list(reasons.values()), list(reasons), OK)
    return Recurrence(settings, bins, counts, years, status, lowest, n, estimate.where(status == OK))


def _weichert(
    mag: Array, members: Sequence[Array], bins: Bins, settings: RecurrenceSettings, progress: Progress
) -> Recurrence:
    periods = settings.periods
    if periods is None:
        raise InputError("Weichert's method needs COMPLETENESS: rows of a year and a magnitude, such as 1964, 5.5.")
    if settings.mmax < max(mag.max(), *periods.since) - 1e-5:
        raise InputError(f"MMAX, {settings.mmax:g}, is below the largest event or a row of COMPLETENESS. Raise it.")
    mc = _fixed_mc(mag, bins, replace(settings, mc=min(periods.since)), progress)
    bins = bins.spanning(mc, settings.mmax - bins.width / 2)
    starts, exposure = periods.by_bin(bins)
    complete = periods.time >= starts[bins.index(mag)]
    progress.info(f"{(~complete).sum():,} events are from before their magnitude was complete, and are not fitted.")
    counts, used = (bins.count(mag, zones) for zones in (members, [events[complete[events]] for events in members]))
    years, n, lowest = periods.observation.years, used.sum(axis=1), np.full(len(used), bins.first_from(mc))
    estimate = fit_weichert(used, bins, exposure, years, settings.target_mag)
    status = _status(counts.sum(axis=1), lowest, n, estimate.b, settings.min_events)
    scaled = used * years / np.where(exposure > 1e-9, exposure, np.inf)
    return Recurrence(settings, bins, counts, years, status, lowest, n, estimate.where(status == OK), scaled)


def _status(n_total: Array, lowest: Array, n: Array, b: Array, min_events: int) -> Array:
    least = max(min_events, 2)
    reasons = {
        "no events": n_total == 0,
        "too few events": (n_total < least) | ((n < least) & (lowest != NOT_FOUND)),
        "no Mc found": lowest == NOT_FOUND,
        "too few different magnitudes": np.isnan(b),
    }
    return np.select(list(reasons.values()), list(reasons), OK)


Method = RecurrenceMethod  # its name in release 1.0.0
Settings = RecurrenceSettings  # its name in release 1.0.0
