"""Maximum likelihood and least squares from each zone's Mc up, and their bootstrap."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.arrays import Array
from ..core.progress import Progress
from .binning import Bins
from .completeness import find_mc
from .estimate import LN10, Estimate
from .least_squares import fit_line
from .likelihood import b_value_from_moments, moments_from
from .settings import RecurrenceMethod, RecurrenceSettings
from .zonewise import by_zone

REGRESSIONS = (RecurrenceMethod.LEAST_SQUARES, RecurrenceMethod.BAYESIAN_REGRESSION)
COUNTS_A_CHUNK = 100_000


def mc_bins(counts: Array, bins: Bins, settings: RecurrenceSettings, progress: Progress) -> Array:
    """The bin of each zone's Mc, or `NOT_FOUND`."""
    if settings.mc is not None:
        return np.full(counts.shape[:-1], bins.whole_from(bins.first_from(settings.mc)))
    return bins.whole_from(find_mc(counts, bins.width, settings.mc_method, settings.seed, progress))


def fit_classical(counts: Array, mc_bin: Array, bins: Bins, settings: RecurrenceSettings) -> tuple[Array, Estimate]:
    """The number of events from Mc up, and the estimate: least squares for a regression, else maximum likelihood."""
    moments = moments_from(counts, mc_bin)
    if settings.method in REGRESSIONS:
        line = fit_line(counts, bins.labels, mc_bin)
        log_count_sd = LN10 * line.sd_at(settings.target_mag)
        estimate = Estimate.normal(line.a, line.b, line.b_sd, log_count_sd, settings.target_mag)
        return moments.n, replace(estimate, extras={"a_sd": line.a_sd})
    b_value, b_sd = b_value_from_moments(moments, bins.width)
    return moments.n, Estimate.from_count(moments.n, bins.label(mc_bin), b_value, b_sd, settings.target_mag)


def bootstrap(
    counts: Array, fitted: Array, estimate: Estimate, bins: Bins, settings: RecurrenceSettings, progress: Progress
) -> Estimate:
    """Draw each bin's count anew, and find Mc and fit again. Fits that would be refused do not count."""
    count = settings.resamples or 0

    def resampled(zone: int) -> Array:
        rng = np.random.default_rng([settings.seed, counts[zone].sum()])
        return rng.poisson(counts[zone], (count, bins.size))

    def standard_errors(zones: Array) -> Array:
        resamples = np.concatenate([resampled(zone) for zone in zones])
        mc_bin = mc_bins(resamples, bins, settings, progress.quiet())
        n, refit = fit_classical(resamples, mc_bin, bins, settings)
        log_count = LN10 * (refit.a - refit.b * settings.target_mag)
        refused = np.isnan(refit.b) | (n < max(settings.min_events / 2, 2))
        values = np.ma.array([refit.b, log_count, bins.label(mc_bin)], mask=[refused] * 3)
        return values.reshape(3, len(zones), -1).std(axis=2, ddof=1).filled(np.nan)

    chunk_size = COUNTS_A_CHUNK // (count * bins.size)
    b_sd, log_count_sd, mc_sd = by_zone(standard_errors, 3, fitted, chunk_size, progress)
    widened = Estimate.normal(estimate.a, estimate.b, b_sd, log_count_sd, settings.target_mag)
    return replace(widened, b_sd=estimate.b_sd, extras={**estimate.extras, "b_sd_boot": b_sd, "mc_sd": mc_sd})
