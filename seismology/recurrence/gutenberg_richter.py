"""The Gutenberg-Richter law, log10 N(M and up) = a - b M, fitted in each of many zones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from ..catalog.events import MAG_TOLERANCE
from ..core.arrays import Array
from ..core.checks import check_positive
from ..core.effects import MinorWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from .automatic import fit_automatic
from .binning import Bins, from_each_bin_up
from .classical import bootstrap, fit_classical, mc_bins
from .completeness import NOT_FOUND, McMethod, lowest_bin
from .estimate import Estimate
from .exposure import Exposure
from .gibbs import fit_gibbs
from .hierarchical import fit_hierarchical
from .inputs import as_magnitudes, as_members
from .least_squares import fit_line
from .likelihood import b_positive, moments_from
from .pooled import fit_pooled
from .result import Recurrence
from .settings import RecurrenceMethod, RecurrenceSettings
from .weichert import CompletenessPeriods, fit_weichert
from .zonewise import OK, first_reason

__all__ = ["OK", "Recurrence", "RecurrenceMethod", "RecurrenceSettings", "fit_recurrence"]

DEFAULTS = RecurrenceSettings()
CUT_AT_MC = RecurrenceSettings(mc_method=McMethod.AUTOMATIC_CUT)
"""For work that goes on with the events from Mc up, and so needs enough of them."""
TRUSTED_MC_EVENTS = 100
"""With fewer events above it, an Mc found from the data tends to be too low."""
FEWEST_POOLED_EVENTS = 10
TAKEN_WITH_EXPOSURE = (McMethod.AUTOMATIC, McMethod.FIXED)
NO_MC = Message("no Mc found")


def fit_recurrence(
    mag: ArrayLike,
    years: float,
    members: Sequence[Array] | None = None,
    settings: RecurrenceSettings = DEFAULTS,
    progress: Progress = LOGGED,
    *,
    exposure: Exposure | None = None,
) -> Recurrence:
    """Fit the Gutenberg-Richter law above each zone's magnitude of completeness, Mc.

    The number of events of magnitude M and up is N, where log10 N = a - b M. The maximum-likelihood b for bins of
    width delta_m is::

        b = log10(1 + delta_m / (mean M - Mc)) / delta_m

    By default that is used where 500 events lie above Mc. In other zones the law is fitted together with the share of
    events that is recorded, Phi((M - mu) / sigma), and Mc is where that reaches 90 %.

    Parameters
    ----------
    mag : array_like
        The events' magnitudes. For b-positive they must be in time order.
    years : float
        The length of the observation, in years, less any outages.
    members : list of array_like, optional
        For each zone, the indices of its events, as from `points_in_zones`. By default all events are one zone.
    settings : RecurrenceSettings
    progress : Progress
    exposure : Exposure, optional
        ``Exposure(bins, years)``, from ``seismology.recurrence.exposure``, where completeness varies: by zone and
        magnitude bin, the years of complete recording that would give as many events. Pass only the events that those
        years count. Its bins replace ``bin_width``, and a bin with 0 years, or below ``mc``, is not fitted. With the
        method "hierarchical", b is pooled across zones, a zone's Mc is its lowest bin with years, and every zone with
        an event gets a fit. With the default settings, any fading that is left is fitted in each zone. ``a`` is
        still for ``years``.

    Returns
    -------
    Recurrence
        With a value for each zone: ``status``, ``mc``, ``a_annual``, ``b``, ``b_sd``, ``rate(mag)`` and
        ``probability(mag, years)``. ``to_frame()`` gives a table, and ``plot()`` the counts and the law. A zone that
        cannot be fitted gets a status and NaN.

    References
    ----------
    Ogata and Katsura (1993) for the fading of detection, Weichert (1980) for unequal periods, van der Elst (2021) for
    b-positive, and Dinari (2022) for the regressions.

    Examples
    --------
    >>> quantiles = (np.arange(1000) + 0.5) / 1000
    >>> mag = np.round(3.95 - np.log10(quantiles), 1)  # b = 1, from M 4
    >>> fit = sr.fit_recurrence(mag, years=10, settings=sr.RecurrenceSettings(mc=4.5))
    >>> print(f"b {fit.b[0]:.1f}; M 6 and up {fit.rate(6)[0]:.1f} times a year")
    b 1.0; M 6 and up 1.0 times a year
    """
    mag = as_magnitudes(mag)
    check_positive(years, "{YEARS}")
    members = as_members(members, len(mag))
    if not isinstance(settings, RecurrenceSettings):
        raise InputError("Give the settings as a RecurrenceSettings.")
    settings = settings.for_zones(members)
    if settings.models_fading:
        return _automatic(mag, years, members, exposure, settings, progress)
    if exposure is not None:
        return _pooled(mag, years, members, exposure, settings, progress)
    bins = Bins.fitting(mag, settings.bin_width, progress)
    if settings.method == RecurrenceMethod.WEICHERT:
        return _weichert(mag, years, members, bins, settings, progress)
    if settings.mc is not None:
        bins = bins.spanning(_fixed_mc(settings.mc, mag, bins, progress))
    counts = bins.count(mag, members)
    mc_bin = mc_bins(counts, bins, settings, progress.part(0, 0.4))
    progress = progress.part(0.4, 1)
    if settings.method == RecurrenceMethod.HIERARCHICAL:
        return _hierarchical(counts, mc_bin, bins, years, settings, progress)

    n, estimate = fit_classical(counts, mc_bin, bins, settings)
    if settings.method == RecurrenceMethod.B_POSITIVE:
        b_value, b_sd = b_positive(mag, members, mc_bin, bins)
        estimate = Estimate.from_count(n, bins.label(mc_bin), b_value, b_sd, settings.target_mag)
    status = _status(counts, mc_bin, n, estimate.b, settings.min_events)
    fitted = status == OK
    if settings.method == RecurrenceMethod.BAYESIAN_REGRESSION:
        line = fit_line(counts, bins.labels, mc_bin)
        estimate = fit_gibbs(line, fitted, settings.target_mag, settings.seed, progress)
    elif settings.resamples:
        estimate = bootstrap(counts, fitted, estimate, bins, settings, progress)
    return Recurrence(settings, bins, counts, years, status, mc_bin, n, estimate.where(fitted))


def warn_of_missed_tail(fit: Recurrence, progress: Progress) -> None:
    """Where a catalogue has three times the large events that its law gives, and that is far beyond chance."""
    observed = from_each_bin_up(fit.counts)
    expected = fit.expected_counts()
    p_value = gammainc(np.maximum(observed, 1), expected)
    missed = (observed >= 10) & (observed > 3 * expected) & (p_value < 1e-6)
    if fit.settings.method != RecurrenceMethod.WEICHERT and missed.any():
        zone, at = np.argwhere(missed)[0]
        progress.warn(
            Message(
                "Rates of large events are too low in {count:,} of {fits:,} fits. The first has {observed:,} events "
                "from M {mag:g} up, where its law gives {expected:.1f}. Magnitude scales may be mixed: raise {MC}.",
                count=missed.any(axis=1).sum(),
                fits=len(observed),
                observed=observed[zone, at],
                mag=fit.bins.labels[at],
                expected=expected[zone, at],
            )
        )


def _fixed_mc(wanted: float, mag: Array, bins: Bins, progress: Progress) -> float:
    """The label of the first whole bin from a given Mc up."""
    wanted_bin = bins.first_from(wanted)
    if wanted_bin < 0 and len(mag) * bins.width > 3:
        progress.warn(
            Message(
                "Mc is {mc:g}, but the smallest magnitude is {smallest:g}. The missing events make b too low: "
                "raise Mc.",
                mc=wanted,
                smallest=mag.min(),
            )
        )
    mc = float(bins.label(bins.whole_from(wanted_bin)))
    if mc > bins.label(wanted_bin):
        progress.info(Message("The catalogue fills only part of its lowest bin, so the fit starts at M {mc:g}.", mc=mc))
    return mc


def _automatic(
    mag: Array,
    years: float,
    members: Sequence[Array],
    exposure: Exposure | None,
    settings: RecurrenceSettings,
    progress: Progress,
) -> Recurrence:
    if exposure is None:
        bins = Bins.fitting(mag, settings.bin_width, progress)
        all_counts = counts = bins.count(mag, members)
        exposure = Exposure(bins, np.full(counts.shape, years))
    else:
        counts = exposure.count(mag, members, progress)
        is_binned = exposure.bins.index(mag) >= 0
        all_counts = exposure.bins.count(mag, [events[is_binned[events]] for events in members])
    return fit_automatic(all_counts, counts, exposure, years, settings, progress)


def _hierarchical(
    counts: Array, mc_bin: Array, bins: Bins, years: float, settings: RecurrenceSettings, progress: Progress
) -> Recurrence:
    """A zone with too few events to show its own Mc takes that of all the zones together."""
    raises_threshold = settings.mc is None and settings.min_events > TRUSTED_MC_EVENTS
    if settings.min_events != DEFAULTS.min_events and not raises_threshold:
        progress.warn(MinorWarning("{MIN_EVENTS} is not used, because hierarchical Bayes fits every zone."))
    if settings.mc_method != McMethod.FIXED:
        regional_bin = mc_bins(counts.sum(axis=0, keepdims=True), bins, settings, progress.quiet())[0]
        sparse = moments_from(counts, mc_bin).n < max(settings.min_events, TRUSTED_MC_EVENTS)
        mc_bin = np.where(sparse, regional_bin, mc_bin)
    n, mean_steps, _ = moments_from(counts, mc_bin)
    steps = np.nan_to_num(n * mean_steps)
    estimate = fit_hierarchical(n, steps, bins.label(mc_bin), bins.width, settings, progress)
    too_few = n.sum() < FEWEST_POOLED_EVENTS or not steps.any()
    status = first_reason(
        {NO_MC: mc_bin == NOT_FOUND, Message("too few events in all zones"): np.full(len(n), too_few)}
    )
    return Recurrence(settings, bins, counts, years, status, mc_bin, n, estimate.where(status == OK))


def _pooled(
    mag: Array,
    years: float,
    members: Sequence[Array],
    exposure: Exposure,
    settings: RecurrenceSettings,
    progress: Progress,
) -> Recurrence:
    if settings.method != RecurrenceMethod.HIERARCHICAL or settings.mc_method not in TAKEN_WITH_EXPOSURE:
        raise InputError("An exposure needs the default method, or hierarchical Bayes with an automatic or fixed Mc.")
    bins = exposure.bins
    if settings.mc is not None:
        exposure = replace(exposure, years=exposure.years * (np.arange(bins.size) >= bins.first_from(settings.mc)))
    counts = exposure.count(mag, members, progress)
    n = counts.sum(axis=1)
    too_few = np.full(len(n), n.sum() < FEWEST_POOLED_EVENTS)
    status = first_reason({Message("no events"): n == 0, Message("too few events in all zones"): too_few})
    fitted = status == OK
    estimate = Estimate.of_no_zone()
    if fitted.any():
        estimate = fit_pooled(
            counts[fitted], Exposure(bins, exposure.years[fitted]), years, settings.target_mag, progress
        )
    mc_bin = lowest_bin(exposure.years)
    scaled = exposure.scaled(counts, years)
    return Recurrence(settings, bins, counts, years, status, mc_bin, n, estimate.placed(fitted), scaled)


def _weichert(
    mag: Array, years: float, members: Sequence[Array], bins: Bins, settings: RecurrenceSettings, progress: Progress
) -> Recurrence:
    periods = settings.periods
    if not isinstance(periods, CompletenessPeriods):
        raise InputError("Magnitudes alone have no times, so give {COMPLETENESS:periods} as a CompletenessPeriods.")
    periods.check_against(len(mag), years, progress)
    years = periods.observation.years
    if settings.mmax < max(mag.max(), *periods.since) - MAG_TOLERANCE:
        raise InputError(
            "{MMAX}, {mmax:g}, is below the largest event or a row of {COMPLETENESS:periods}. Raise it.",
            mmax=settings.mmax,
        )
    mc = _fixed_mc(min(periods.since), mag, bins, progress)
    bins = bins.spanning(mc, settings.mmax - bins.width / 2)
    complete_from, complete_years = periods.by_bin(bins)
    complete = periods.time >= complete_from[bins.index(mag)]
    progress.info(
        Message(
            "{count:,} events are from before their magnitude was complete, and are not fitted.",
            count=(~complete).sum(),
        )
    )
    counts = bins.count(mag, members)
    complete_counts = bins.count(mag, [events[complete[events]] for events in members])
    n = complete_counts.sum(axis=1)
    mc_bin = np.full(len(n), bins.first_from(mc))
    estimate = fit_weichert(complete_counts, bins, complete_years, years, settings.target_mag)
    status = _status(counts, mc_bin, n, estimate.b, settings.min_events)
    scaled = complete_counts * years / np.where(complete_years > 1e-9, complete_years, np.inf)
    return Recurrence(settings, bins, counts, years, status, mc_bin, n, estimate.where(status == OK), scaled)


def _status(counts: Array, mc_bin: Array, n: Array, b_value: Array, min_events: int) -> Array:
    n_total = counts.sum(axis=-1)
    fewest = max(min_events, 2)
    return first_reason(
        {
            Message("no events"): n_total == 0,
            Message("too few events"): (n_total < fewest) | ((n < fewest) & (mc_bin != NOT_FOUND)),
            NO_MC: mc_bin == NOT_FOUND,
            Message("too few different magnitudes"): np.isnan(b_value),
        }
    )


Method = RecurrenceMethod  # its name in release 1.0.0
Settings = RecurrenceSettings  # its name in release 1.0.0
