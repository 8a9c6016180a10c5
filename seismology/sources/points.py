"""Gridded seismicity: a truncated Gutenberg-Richter distribution at each of many points."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_positive, settle
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..figures.legends import RATES, Classes, Graduated, log_breaks
from ..geo.earth import unit_chord, unit_vectors
from ..geo.geometry import Geometry
from ..tables.fields import Column
from ..tables.layer import SIMULATED, Layer, Tabular

MAX_SOURCES = 2_000_000
GRID_GAP_KM = 50
"""A place this far beyond the cell of the nearest gridded source lies outside the grid."""
RECORD_MAG = 6.5
OPTIONAL_COLUMNS = ("cell_km", "record_years", "strike", "dip")
COLUMNS = ("lon", "lat", "depth_km", "a", "b", "mmin", "mmax", "regime", *OPTIONAL_COLUMNS)
MAY_BE_BLANK = ("strike", "dip")
LIMITS = {
    "depth_km": (0, 800),
    "a": (-40, 15),
    "b": (0.05, 4),
    "mmin": (0, 10),
    "mmax": (0, 10),
    "lat": (-90, 90),
    "lon": (-720, 720),
    "regime": (0, len(Regime) - 1),
    "cell_km": (0, 1000),
    "record_years": (0, 1e7),
    "strike": (0, 360),
    "dip": (1, 90),
}


@dataclass(frozen=True, repr=False)
class PointSources(Brief, Tabular):
    """Points with a truncated Gutenberg-Richter distribution each. Index them with a mask or a slice.

    A source has 10^(a - b m1) - 10^(a - b m2) earthquakes a year from magnitude m1 to m2, within its own range. In
    each argument a single value stands for all sources.

    Parameters
    ----------
    lon, lat : array_like
        Degrees.
    depth_km : array_like
        The depth of the hypocentres.
    a, b : array_like
        The a-value, for one year, and the b-value.
    mmin, mmax : array_like
        The smallest and largest moment magnitudes.
    regime : array_like of Regime or str
        Crust, interface, slab or stable. `of` takes the crust by default.
    simulated : bool
        Whether they come from simulated events. If so, every map and report of their hazard says so.
    cell_km : array_like
        The side of the square over which each source's earthquakes are spread, or 0 for a true point.
    record_years : array_like
        For how long the catalogue behind each source has recorded M 6.5 there, or 0. Slip rates are held to it.
    strike, dip : array_like
        Degrees, of a plane through the hypocentre that dips to the right. Where they are NaN, ruptures have every
        strike, and their regime's dip.

    Examples
    --------
    >>> sources = sr.PointSources.of([100, 101], 0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> sources.annual_rate.round(3).tolist()
    [0.099, 0.099]
    >>> list(sources.to_frame())
    ['depth_km', 'a', 'b', 'mmin', 'mmax', 'regime', 'rate', 'geometry']
    """

    lon: Array
    lat: Array
    depth_km: Array
    a: Array
    b: Array
    mmin: Array
    mmax: Array
    regime: Array
    simulated: bool = False
    cell_km: Any = 0.0
    record_years: Any = 0.0
    strike: Any = np.nan
    dip: Any = np.nan

    def __post_init__(self) -> None:
        given = {name: getattr(self, name) for name in COLUMNS}
        columns = _equally_long({**given, "regime": _regime_numbers(self.regime)})
        columns["mmin"] = np.round(columns["mmin"], 5)
        columns["mmax"] = np.round(columns["mmax"], 5)
        _check(columns)
        columns["regime"] = columns["regime"].astype(np.int64)
        settle(self, **columns)

    @classmethod
    def of(
        cls,
        lon: ArrayLike,
        lat: ArrayLike,
        depth_km: ArrayLike,
        a: ArrayLike,
        b: ArrayLike,
        mmin: ArrayLike,
        mmax: ArrayLike,
        regime: ArrayLike = Regime.CRUST,
    ) -> PointSources:
        """Sources from numbers or lists, in the crust unless ``regime`` says otherwise."""
        given: tuple[Any, ...] = (lon, lat, depth_km, a, b, mmin, mmax, regime)
        return cls(*given)

    @classmethod
    def joined(cls, parts: list[PointSources]) -> PointSources:
        """The sources of all the parts, in order."""
        columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in COLUMNS}
        return _changed(parts[0], simulated=any(part.simulated for part in parts), **columns)

    def __len__(self) -> int:
        return len(self.lon)

    def __getitem__(self, which: Array | slice) -> PointSources:
        return _changed(self, **{name: np.atleast_1d(getattr(self, name)[which]) for name in COLUMNS})

    def _headline(self) -> dict[str, object]:
        return {"sources": len(self), "events_a_year": self.annual_rate.sum()}

    def to_layer(self) -> Layer:
        """Points with each source's values and its ``rate`` of earthquakes a year."""
        labels = np.array([regime.label for regime in Regime], dtype=object)
        columns = [
            Column("depth_km", self.depth_km, tr("Depth (km)")),
            Column("a", self.a, tr("a-value (a year)")),
            Column("b", self.b, tr("b-value")),
            Column("mmin", self.mmin, tr("Smallest magnitude")),
            Column("mmax", self.mmax, tr("Largest magnitude")),
            Column("regime", labels[self.regime], tr("Regime")),
            Column("rate", self.annual_rate, tr("Events a year")),
        ]
        if self.cell_km.any():
            columns.append(Column("cell_km", self.cell_km, tr("Side of the cell (km)")))
        if self.record_years.any():
            columns.append(Column("record_years", self.record_years, tr("Years of record at M 6.5")))
        if self.has_plane.any():
            columns.append(Column("strike", self.strike, tr("Strike (degrees)")))
            columns.append(Column("dip", self.dip, tr("Dip (degrees)")))
        if self.simulated:
            columns.append(Column(SIMULATED, np.ones(len(self), dtype=bool), tr("Simulated")))
        classes = Classes(tr("Events a year"), tr("a year"), log_breaks(self.annual_rate, decades=3), RATES)
        return Layer.of(columns, Geometry.of_points(self.lon, self.lat), Graduated("rate", classes))

    @property
    def annual_rate(self) -> Array:
        """Earthquakes a year at each source."""
        return np.power(10, self.a - self.b * self.mmin) - np.power(10, self.a - self.b * self.mmax)

    @property
    def has_plane(self) -> Array:
        """Whether each source's ruptures have one strike and dip."""
        return np.isfinite(self.strike)

    def on_planes(self, strike: ArrayLike, dip: ArrayLike) -> PointSources:
        """The same sources, whose ruptures have this strike and dip."""
        return replace(self, strike=strike, dip=dip)

    def in_cells(self, cell_km: ArrayLike) -> PointSources:
        """The same sources, each spread over a square of this side."""
        return replace(self, cell_km=cell_km)

    def between(self, low: float, high: float) -> PointSources:
        """The same sources, with only their earthquakes between two magnitudes, which may be none."""
        if not low <= high:
            raise InputError("The magnitudes run from {low:g} to {high:g}. Give the lower first.", low=low, high=high)
        mmin = np.clip(low, self.mmin, self.mmax)
        mmax = np.clip(high, self.mmin, self.mmax)
        return _changed(self, mmin=mmin, mmax=mmax)

    def times(self, factor: float) -> PointSources:
        """The same sources, with their rates multiplied."""
        check_positive(factor, "factor")
        return _changed(self, a=self.a + np.log10(factor))


def is_beyond_grid(points: PointSources, lon: Array, lat: Array) -> Array:
    """Whether each place lies outside the area of the gridded sources. None does if there are none."""
    gridded = points[points.cell_km > 0]
    if not len(gridded):
        return np.zeros(len(lon), bool)
    tree = cKDTree(unit_vectors(gridded.lon, gridded.lat), balanced_tree=False)
    chord, nearest = tree.query(unit_vectors(lon, lat))
    return chord > unit_chord(gridded.cell_km[nearest] + GRID_GAP_KM)


def _changed(sources: PointSources, **fields: object) -> PointSources:
    """A copy with other fields, which come from checked ones and are not checked again."""
    changed = copy(sources)
    settle(changed, **fields)
    return changed


def _regime_numbers(regimes: Any) -> Any:
    """Names become numbers. A blank is the crust."""
    if np.asarray(regimes).dtype.kind not in "OU":
        return regimes
    known = {"": Regime.CRUST, **{regime.label: regime for regime in Regime}}
    cells = np.ravel(np.asarray(regimes, dtype=object)).tolist()
    numbers: list[Any] = [known.get(cell.strip().lower()) if isinstance(cell, str) else cell for cell in cells]
    if None in numbers:
        row = numbers.index(None)
        raise InputError(
            'In row {row}, "regime" is "{cell}". Give crust, interface, slab or stable.',
            row=row + 1,
            cell=str(cells[row]),
        )
    return np.reshape(numbers, np.shape(regimes))


def _equally_long(columns: dict[str, Any]) -> dict[str, Array]:
    try:
        arrays = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in columns.values()))
    except (TypeError, ValueError):
        raise InputError("Point sources need numbers: in each argument one, or one for every source.") from None
    return {name: values.flatten() for name, values in zip(columns, arrays)}


def _check(columns: dict[str, Array]) -> None:
    if len(columns["lon"]) > MAX_SOURCES:
        raise InputError(
            "{count:,} point sources pass the limit of {limit:,}. Use a coarser grid.",
            count=len(columns["lon"]),
            limit=MAX_SOURCES,
        )
    for name, (low, high) in LIMITS.items():
        values = columns[name]
        valid = (values >= low) & (values <= high)
        if name in MAY_BE_BLANK:
            valid |= np.isnan(columns["strike"]) & np.isnan(columns["dip"])
        if name == "regime":
            valid &= values == np.round(values)
        if not valid.all():
            row = valid.argmin()
            raise InputError(
                'In row {row}, "{name}" is {found}. Give a number from {low} to {high}.',
                row=row + 1,
                name=name,
                found=Message("blank") if np.isnan(values[row]) else f"{values[row]:g}",
                low=low,
                high=high,
            )
    empty = columns["mmax"] <= columns["mmin"]
    if empty.any():
        row = empty.argmax()
        raise InputError(
            'In row {row}, "mmax" is {mmax:g}. It must be above "mmin".', row=row + 1, mmax=columns["mmax"][row]
        )


NO_POINTS = PointSources.of([], [], [], [], [], [], [])


def lattice(low: float, high: float, step: float) -> Array:
    """The centres of the bins, with edges at multiples of the step, that `shares_on_lattice` may use."""
    first = int(np.floor(low / step - 0.5))
    last = int(np.floor(high / step + 0.5))
    return np.round((np.arange(first, last + 1) + 0.5) * step, 6)


def shares_on_lattice(b: Array, mmin: Array, mmax: Array, magnitudes: Array, step: float) -> Array:
    """The share of each source's earthquakes at each magnitude of a lattice.

    Bins run from ``mmin`` in whole steps, and the last stops at ``mmax``. A bin whose centre is not on the lattice
    is shared between the two magnitudes beside it.
    """
    count = int(np.ceil((mmax - mmin).max() / step - 1e-6))
    edges = np.minimum(mmin[:, None] + step * np.arange(count + 1), mmax[:, None])
    shares = -np.diff(10 ** (-b[:, None] * (edges - mmin[:, None])), axis=1)
    shares /= shares.sum(axis=1, keepdims=True)

    centres = (edges[:, 1:] + edges[:, :-1]) / 2
    position = np.round((centres - magnitudes[0]) / step, 6)
    below = np.clip(position.astype(np.int64), 0, len(magnitudes) - 2)
    to_above = (shares * (position - below)).ravel()
    to_below = shares.ravel() - to_above

    cell = (below + len(magnitudes) * np.arange(len(b))[:, None]).ravel()
    size = len(b) * len(magnitudes)
    return (np.bincount(cell, to_below, size) + np.bincount(cell + 1, to_above, size)).reshape(len(b), -1)
