"""What a forecast of a sequence holds. Times are days on the clock of the history that it was made from."""

from __future__ import annotations

from dataclasses import dataclass

from ...core.arrays import Array
from ...core.brief import Brief
from ...geo.raster import RasterGrid
from .magnitudes import STRAIGHT, Bend

WINDOW_DAYS = (1.0, 7.0, 30.0, 365.0)
"""A day, a week, a month and a year from the moment of the forecast."""
MAGNITUDES = (3.0, 4.0, 5.0, 6.0, 7.0)


@dataclass(frozen=True)
class MainShock:
    """The largest event of the ongoing sequence. ``index`` is its place in the history."""

    index: int
    day: float
    lon: float
    lat: float
    mag: float


@dataclass(frozen=True, repr=False)
class ForecastTable(Brief):
    """Counts of events in the forecast's area, by window (rows) and least magnitude (columns).

    A magnitude counts as the catalogue would list it: with a step of 0.1, M 5 and up starts at 4.95.
    """

    window_days: Array
    magnitudes: Array
    expected: Array
    median: Array
    low: Array
    """The 2.5 % quantile of the count."""
    high: Array
    """The 97.5 % quantile."""
    probability: Array
    """The chance of at least one."""
    above_main_shock: Array
    """By window, the chance of an event at least as large as the main shock; NaN if there is none."""
    extrapolated: Array
    """By magnitude, whether it lies under the model's least one, so that its counts rest on the b-value alone."""
    observed: Array
    """By magnitude, the events listed in the area since the main shock; too few where `extrapolated`."""


@dataclass(frozen=True)
class ProductivityUpdate:
    """How the sequence so far changed the model. A factor of 1 is the model's own productivity."""

    events: int
    """The aftershocks that the update rests on."""
    factor: float
    """On the main shock's direct aftershocks: the median, given those."""
    low: float
    high: float
    """Its 95 % range."""
    prior_spread: float
    """The standard deviation of the factor's natural logarithm between sequences."""
    earlier_sequences: int
    """How many of the catalogue's own sequences that spread was learnt from."""


@dataclass(frozen=True, repr=False)
class Futures(Brief):
    """Simulated catalogues of the area, from the model's least magnitude, in order of catalogue and then of time."""

    count: int
    """The number of catalogues, empty ones included."""
    catalog: Array
    days: Array
    lon: Array
    lat: Array
    mag: Array


@dataclass(frozen=True, repr=False)
class SequenceForecast(Brief):
    """The forecast from ``moment``. The table, the map and the futures all count the events inside the grid."""

    moment: float
    days: float
    """The length of the window of `expected` and `futures`."""
    main_shock: MainShock | None
    """None in a quiet time."""
    grid: RasterGrid
    expected: Array
    """By row and column, the mean count of events from ``m0``."""
    table: ForecastTable
    futures: Futures
    update: ProductivityUpdate | None
    m0: float
    mag_step: float
    b_value: float
    mmax: float
    capped_share: float
    """The share of futures that ran away within the year, and whose triggering was stopped at the limit."""
    bend: Bend = STRAIGHT
    """``b_value`` holds below it."""
