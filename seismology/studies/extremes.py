"""The distribution of the largest magnitudes in each zone, from a catalogue's file or frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..catalog.observation import Selection
from ..core.errors import InputError
from ..core.messages import Message, joined, number
from ..core.number_lists import warn_of_thousands
from ..core.progress import LOGGED, Progress
from ..extremes.blocks import to_whole_blocks
from ..extremes.fitting import fit_gev
from ..extremes.maxima import zone_maxima
from ..extremes.result import FAR_BEYOND, IMPOSSIBLE_MAG, Extremes, check_band_edges
from ..extremes.settings import EmptyBlocks, ExtremeSettings
from ..extremes.uncertainty import assess
from ..extremes.zones import BAND_EDGES, ZoneExtremes
from ..quality.under_recording import warn_of_early_mc
from .selecting import EVERYTHING, events_for, select_for_rates
from .zoning import zones_for

DEFAULTS = ExtremeSettings()


def extreme_values(
    catalog: Any,
    zones: Any = None,
    *,
    settings: ExtremeSettings = DEFAULTS,
    selection: Selection = EVERYTHING,
    band_edges: Sequence[float] = BAND_EDGES,
    progress: Progress = LOGGED,
) -> ZoneExtremes:
    """Fit the generalised extreme value (GEV) distribution to the largest magnitude of each calendar block.

    The chance that a block's maximum is below x is::

        F(x) = exp(-(1 + xi (x - mu) / sigma) ** (-1 / xi))

    With k blocks a year, the T-year return level is the quantile at 1 - 1 / (k T). A negative xi implies an upper
    bound, mu - sigma / xi, but a short record can put it below earthquakes that have happened. A block observed
    for a share e of its length counts as F ** e, and one observed for under half is skipped.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        The earthquakes, or only the largest of each block.
    zones : path, GeoDataFrame or the result of `rectangles`, optional
        Polygons in any CRS. By default the whole catalogue is one zone.
    settings : ExtremeSettings
    selection : Selection
        Filters and outages. A block in an outage is skipped, where an empty one is censored.
    band_edges : sequence of float
        Rising magnitudes, which part the bands whose probabilities are given.
    progress : Progress

    Returns
    -------
    ZoneExtremes
        ``to_frame()`` gives the zones with their own columns, the estimates, 95 % intervals and the KS test.
        ``plot()`` gives a map, or for one zone its return levels, and ``bands()`` the probabilities. ``fit`` has a
        value for each zone: ``status``, ``mu``, ``sigma``, ``xi``, ``upper_bound`` and ``return_level(years)``.

    References
    ----------
    Hosking, Wallis and Wood (1985) for weighted moments; Yuniasari (2019) for monthly maxima in Indonesia.

    Examples
    --------
    >>> settings = sr.ExtremeSettings("gumbel", block="quarter", return_periods=[10], simulations=0)
    >>> found = sr.extreme_values(sr.load_sample().catalog, settings=settings)
    >>> print(f"M {found.fit.return_level(10)[0]:.1f} once in ten years")
    M 7.1 once in ten years
    """
    if not isinstance(settings, ExtremeSettings):
        raise InputError("Give the settings as an ExtremeSettings.")
    check_band_edges(band_edges)
    warn_of_thousands(settings.return_periods, "RETURN_PERIODS", progress)
    if settings.mc is None and settings.empty_blocks == EmptyBlocks.CENSOR:
        settings = replace(settings, mc=selection.min_mag)

    events, observation = select_for_rates(events_for(catalog, selection, progress), selection, progress, from_mc=True)
    observation = to_whole_blocks(observation, len(events), settings.block.months, selection)
    progress.stage(Message("Fitting the model"))
    zoned = zones_for(zones, events, progress)
    maxima = zone_maxima(events, observation, zoned.members, settings, progress)
    warn_of_early_mc(events, observation, maxima.least, progress, zoned.members)

    gev = fit_gev(maxima.samples, settings.method, settings.min_blocks, progress.part(0.1, 0.25), maxima.largest)
    progress.stage(Message("Working out the intervals"))
    uncertainty = assess(gev, maxima.floor, maxima.delta_m, settings, progress.part(0.25, 1))
    fit = Extremes(settings, maxima, gev, uncertainty)
    _warn_of_doubts(fit, observation.years, progress)
    return ZoneExtremes(zoned, fit, observation, events.simulated, tuple(band_edges))


def _warn_of_doubts(extremes: Extremes, record: float, progress: Progress) -> None:
    """``record`` is the length of the observation, in years."""
    fits = extremes.fitted.sum()
    if far := [number(years) for years in extremes.settings.return_periods if years > FAR_BEYOND * record]:
        progress.warn(
            Message(
                "Return periods of {periods} years are far beyond the record of {record:.1f} years. Those levels rest "
                "on the shape of the curve, not on data.",
                periods=joined(far),
                record=record,
            )
        )
    _, upper_limits = extremes.uncertainty.level_interval
    if unbounded := (upper_limits > IMPOSSIBLE_MAG).any(axis=0).sum():
        progress.warn(
            Message(
                "In {count:,} of {fits:,} fits a level's interval reaches past M 10, so the data set no useful upper "
                "limit on it. Use shorter blocks, or Gumbel.",
                count=unbounded,
                fits=fits,
            )
        )
    if rejected := (extremes.uncertainty.ks_p <= 0.05).sum():
        progress.warn(
            Message(
                "The KS test rejects the fit at the 5 % level in {count:,} of {fits:,} zones.",
                count=rejected,
                fits=fits,
            )
        )
