"""The whole extreme-value analysis of a catalogue, and its result."""

from __future__ import annotations

from collections.abc import Sequence

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message, joined
from ..core.progress import LOGGED, Progress
from ..recurrence.inputs import as_magnitudes, as_members
from .fitting import fit_gev
from .result import FAR_BEYOND, IMPOSSIBLE_MAG, Extremes
from .settings import ExtremeSettings
from .uncertainty import assess
from .zones import zone_maxima

DEFAULTS = ExtremeSettings()


def fit_extremes(
    catalog: Catalog,
    observation: Observation,
    members: Sequence[Array] | None = None,
    settings: ExtremeSettings = DEFAULTS,
    progress: Progress = LOGGED,
) -> Extremes:
    """Fit the generalised extreme value (GEV) distribution to the largest magnitude of each calendar block.

    The chance that a block's maximum is below x is::

        F(x) = exp(-(1 + xi (x - mu) / sigma) ** (-1 / xi))

    With k blocks a year, the T-year return level is the quantile at 1 - 1 / (k T). A negative xi implies an upper
    bound, mu - sigma / xi, but a short record can put it below earthquakes that have happened. A block observed
    for a share e of its length counts as F ** e, and one observed for under half is skipped.

    Parameters
    ----------
    catalog : Catalog
        The events, all within the observation.
    observation : Observation
        When the network was recording, as from `Selection.apply`.
    members : list of array_like, optional
        For each zone, the indices of its events, as from `points_in_zones`. By default all events are one zone.
    settings : ExtremeSettings
    progress : Progress

    Returns
    -------
    Extremes
        With a value for each zone: ``status``, ``mu``, ``sigma``, ``xi``, ``upper_bound``, ``return_level(years)``
        and ``band_probabilities(edges)``. ``to_frame()`` adds their 95 % intervals and the KS test. A zone that
        cannot be fitted gets a status and NaN.

    References
    ----------
    Hosking, Wallis and Wood (1985) for weighted moments; Yuniasari (2019) for monthly maxima in Indonesia.

    Examples
    --------
    >>> events, observation = sr.Selection().apply(sr.load_sample().catalog)
    >>> settings = sr.ExtremeSettings("gumbel", block="quarter", return_periods=[10], simulations=0)
    >>> fit = sr.fit_extremes(events, observation, settings=settings)
    >>> print(f"M {fit.return_level(10)[0]:.1f} once in ten years")
    M 6.9 once in ten years
    """
    if not isinstance(settings, ExtremeSettings):
        raise InputError("Give the settings as an ExtremeSettings.")
    as_magnitudes(catalog.mag)
    _check_times(catalog, observation)
    maxima = zone_maxima(catalog, observation, as_members(members, len(catalog)), settings, progress)
    fit = fit_gev(maxima.samples, settings.method, settings.min_blocks, progress.part(0, 0.15), maxima.largest)
    uncertainty = assess(fit, maxima.floor, maxima.delta_m, settings, progress.part(0.15, 1))
    extremes = Extremes(settings, observation, maxima, fit, uncertainty)
    _warn_of_doubts(extremes, progress)
    return extremes


def _check_times(catalog: Catalog, observation: Observation) -> None:
    within = (catalog.time >= observation.start) & (catalog.time < observation.end)
    if not within.all():
        raise InputError(
            "{count:,} events are outside the observation. Take both from Selection.apply.", count=(~within).sum()
        )


def _warn_of_doubts(extremes: Extremes, progress: Progress) -> None:
    record = extremes.observation.years
    fits = extremes.fitted.sum()
    if far := [f"{years:g}" for years in extremes.settings.return_periods if years > FAR_BEYOND * record]:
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
