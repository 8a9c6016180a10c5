"""Fault sources from lines and their fields. Whatever a field does not give comes from a default, and is counted."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.progress import SILENT, Progress
from ..geo.earth import geodesic_km, wrap_longitude
from ..geo.shapes import Shapes
from ..sources import ruptures
from ..sources.faults.fault import Fault, listed
from ..sources.faults.magnitudes import Distribution, Magnitudes
from ..sources.faults.surface import Surface
from ..sources.points import NO_POINTS, PointSources
from ..sources.subduction import Trenches
from ..tables.numbers import BLANKS, read_number, tidy
from .fault_codes import ALONG_STRIKE_DEG, degrees_right, dip_fields, rake_of

FIELDS = {
    "slip_rate": r"sliprate\d?|slipratemm.*|slip|slipmm.*|lajugeser",
    "annual_rate": "(annual)?rate",
    "mmax": "mmax[a-z]?|maxmag(nitude)?",
    "mmin": "mmin|minmag(nitude)?",
    "b": "b|bvalue",
    "dip": "(average)?dip(deg)?",
    "dip_dir": "dipdir(ection)?",
    "top_km": "top(depth)?(km)?|upper(seis)?depth(km)?|ztor",
    "bottom_km": "bottom(depth)?(km)?|lower(seis)?depth(km)?|zbot",
    "rake": "(average)?rake(deg)?",
    "mechanism": "mechanism|mekanisme|sliptype|type|tipe|typecode",
    "mfd": "mfd|distribution",
    "regime": "regime",
}
"""Each value's field names, in lower case and without spaces or underscores."""
MAX_FAULTS = 20_000
_LIMITS = {
    "slip_rate": (0, 250),
    "annual_rate": (0, 1e3),
    "mmax": (0, 9.7),
    "mmin": (3, 9.7),
    "b": (0.01, 3),
    "dip": (3, 90),
    "top_km": (0, 100),
    "bottom_km": (1, 100),
    "rake": (-180, 360),
}
_DISTRIBUTIONS = {
    "exp|trunc|gr": Distribution.EXPONENTIAL,
    "char": Distribution.CHARACTERISTIC,
    "single": Distribution.SINGLE,
}
_UNDIRECTED = (
    "These trenches are not sources, because no subduction sources nearby show where they dip: {}. "
    "Give them a field dip_dir, such as NE, left or right."
)
_TWO_SIDED = (
    "These trenches have subduction sources on both sides, and may dip to the wrong one: {}. "
    "Give them a field dip_dir, such as NE, left or right."
)
_ALONG_STRIKE = (
    "These faults have a dip_dir that runs nearly along their line, and may dip to the wrong side: {}. "
    "Give a direction across the line, or left or right."
)
_UNKNOWN_MECHANISM = (
    "These mechanisms are not recognised, so the default is used: {}. "
    "Give reverse, normal or strike-slip, or a field rake."
)


@dataclass(frozen=True)
class Defaults:
    """For features whose fields are silent. ``sides`` is where a crustal fault dips: +1 right of its line, -1 left.

    There is no default slip rate unless one is given. ``scaling`` replaces the relation that suits the mechanism.
    """

    regime: Regime = Regime.CRUST
    slip_mm_a_year: float | None = None
    distribution: Distribution = Distribution.EXPONENTIAL
    sides: tuple[int, ...] = (1,)
    scaling: ruptures.Scaling | None = None
    interface_dip: float = 13.0
    interface_mmax: float = 9.0


def field_for(key: str, names: Sequence[str]) -> int | None:
    """Which field holds one of `FIELDS`."""
    plain = [re.sub("[^a-z0-9]", "", name.lower()) for name in names]
    return next(
        (at for pattern in FIELDS[key].split("|") for at, name in enumerate(plain) if re.fullmatch(pattern, name)), None
    )


def build_faults(
    shapes: Shapes,
    rows: Sequence[Mapping[str, str]],
    defaults: Defaults,
    background: PointSources = NO_POINTS,
    progress: Progress = SILENT,
) -> tuple[list[Fault], list[str]]:
    """The sources, and what was assumed for them. Each row has some of `FIELDS`, and perhaps a "name", as text.

    An interface without a dip direction dips towards the interface and slab sources of the ``background``.
    """
    if len(rows) > MAX_FAULTS:
        raise InputError(f"It has over {MAX_FAULTS:,} features. Keep those near the sites.")
    faults, assumed, idle, used = list[Fault](), Counter[str](), [], 0
    doubts: dict[str, list[str]] = defaultdict(list)
    for number, (shape, row) in enumerate(zip(shapes.items, rows), 1):
        progress.check()
        traces = _joined([np.column_stack(shapes.trace(line, 2)) for line in shape.lines if len(line) > 1])
        feature = _Feature(row, row.get("name") or str(number), defaults, Counter())
        try:
            found = list(feature.faults(traces, background))
        except InputError as error:
            raise InputError(f"In row {number}, {error}") from None
        faults += found
        for warning, subject in feature.doubts.items():
            doubts[warning].append(subject)
        if found:
            assumed += feature.assumed
            used += 1
        elif _UNDIRECTED not in feature.doubts:
            idle.append(feature.name)
    for warning, subjects in doubts.items():
        progress.warn(warning.format(listed(subjects)))
    if idle and faults:
        progress.warn(f"{len(idle):,} features have no line or no rate, and are not sources (first: {idle[0]}).")
    return faults, [f"{what} ({count:,} of {used:,} features)" for what, count in assumed.items()]


class _Feature:
    def __init__(self, row: Mapping[str, str], name: str, defaults: Defaults, assumed: Counter[str]) -> None:
        self.row = {key: tidy(cell) for key, cell in row.items() if tidy(cell) not in BLANKS}
        self.row = {**dip_fields(self.row.get("mechanism", "")), **self.row}
        self.name, self.defaults, self.assumed = name, defaults, assumed
        self.written_mechanism = row.get("mechanism", "").strip()
        self.doubts: dict[str, str] = {}  # each warning, and what it is to name

    def number(self, key: str) -> float | None:
        if key not in self.row:
            return None
        value, (low, high) = read_number(re.sub(r" ?mm ?/ ?(yr?|a|th[a-z]*|year)$", "", self.row[key])), _LIMITS[key]
        if not low <= value <= high:
            raise InputError(f'{key} is "{self.row[key]}". Give a number from {low:g} to {high:g}, or leave it blank.')
        return value

    def either(self, key: str, default: float, what: str) -> float:
        value = self.number(key)
        if value is None:
            self.assumed[what.format(default)] += 1
        return default if value is None else value

    def faults(self, traces: list[Array], background: PointSources) -> Iterator[Fault]:
        rate, slip = self.number("annual_rate"), self.number("slip_rate")
        if slip and rate == 0:  # tables often have 0 for a blank
            rate = None
        if not traces or (rate is None and slip is None and self.defaults.slip_mm_a_year is None):
            return
        if rate is None:
            slip = self.either(
                "slip_rate", self.defaults.slip_mm_a_year or 0, "The slip rate is the default, {:g} mm a year"
            )
        if not (slip if rate is None else rate):
            return
        regime, rake = self._regime_and_rake()
        crust, sense = regime == Regime.CRUST, 0 if not 30 < abs(rake) < 150 else int(np.sign(rake))
        dip = self.either(
            "dip", (90, 45, 60)[sense] if crust else self.defaults.interface_dip, "The dip is {:g} degrees"
        )
        top = self.either("top_km", 0 if crust else 10, "The top is at {:g} km")
        bottom = self.either("bottom_km", 15 if crust else 50, "The bottom is at {:g} km")
        if bottom <= top:
            raise InputError(f"the bottom, {bottom:g} km, is not below the top, {top:g} km. Correct them.")
        scaling = self.defaults.scaling or (ruptures.CRUSTAL[sense] if crust else ruptures.INTERFACE)
        ways = [traces] if dip == 90 else self._dipping_right(traces, crust, background)
        if not ways:
            return
        surfaces = [
            Surface.under(trace[:, 0], trace[:, 1], dip, top, bottom, 0.05 if crust else 2.5)
            for way in ways
            for trace in way
        ]
        area = sum(surface.area_km2 for surface in surfaces) / len(ways)
        whole, mmin = self._magnitudes(min(scaling.magnitude(area), 8 if crust else self.defaults.interface_mmax))
        whole = whole.balanced(area, slip or 0) if rate is None else whole.with_rate(rate, mmin)
        for surface in surfaces:
            own = whole.times(surface.area_km2 / area / len(ways))
            yield Fault(
                self.name,
                regime,
                surface,
                dip,
                rake,
                scaling,
                own,
                mmin,
                "mmin" in self.row,
                slip if slip and rate is None else math.nan,
            )

    def _regime_and_rake(self) -> tuple[Regime, float]:
        label = self.row.get("regime", self.defaults.regime.label)
        if label not in ("crust", "interface"):
            raise InputError(f'regime is "{label}". Give crust or interface.')
        regime = Regime[label.upper()]
        if "mechanism" in self.row and "rake" not in self.row:
            if (rake := rake_of(self.row["mechanism"])) is not None:
                return regime, rake
            self.doubts[_UNKNOWN_MECHANISM] = f'"{self.written_mechanism}"'
        what = "The mechanism is strike-slip" if regime == Regime.CRUST else "The mechanism is reverse"
        return regime, float(wrap_longitude(self.either("rake", 90 * (regime == Regime.INTERFACE), what)))

    def _dipping_right(self, traces: list[Array], crust: bool, background: PointSources) -> list[list[Array]]:
        """For each way that the feature may dip, its parts, drawn so that the plane is on their right."""
        lead = max(traces, key=len)
        traces = [trace[:: 1 if (lead[-1] - lead[0]) @ (trace[-1] - trace[0]) >= 0 else -1] for trace in traces]
        if "dip_dir" not in self.row:
            return [[trace[::side] for trace in traces] for side in self._assumed_sides(lead, crust, background)]
        angles = [degrees_right(self.row["dip_dir"], trace) for trace in traces]
        if min(map(abs, angles)) <= ALONG_STRIKE_DEG:
            self.doubts[_ALONG_STRIKE] = self.name
        return [[trace[:: 1 if angle >= 0 else -1] for trace, angle in zip(traces, angles)]]

    def _assumed_sides(self, trace: Array, crust: bool, background: PointSources) -> tuple[int, ...]:
        if crust:
            sides: dict[tuple[int, ...], str] = {(1,): "to the right of the line", (-1,): "to the left of the line"}
            self.assumed[
                f"The plane dips {sides.get(self.defaults.sides, 'to either side, at half the rate each')}"
            ] += 1
            return self.defaults.sides
        sunk = background[background.regime != Regime.CRUST]
        line = Shapes.from_geojson([{"type": "LineString", "coordinates": trace[:: len(trace) // 300 + 1].tolist()}])
        trench = Trenches(line, sunk.lon, sunk.lat, sunk.depth_km, weights=sunk.annual_rate)
        if trench.sides[0] == 0:
            self.doubts[_UNDIRECTED] = self.name
            return ()
        if trench.two_sided[0]:
            self.doubts[_TWO_SIDED] = self.name
        self.assumed["The interface dips towards the subduction sources"] += 1
        return (-int(trench.sides[0]),)

    def _magnitudes(self, largest: float) -> tuple[Magnitudes, float]:
        mmax = self.number("mmax")
        if not mmax:
            mmax = max(round(largest, 1), 5.1)
            self.assumed["Mmax comes from the plane's area, up to 8 in the crust and a cap on an interface"] += 1
        mmin, distribution = self.number("mmin") or min(5.0, mmax - 0.5), self.defaults.distribution
        if "mfd" in self.row:
            found = [kind for pattern, kind in _DISTRIBUTIONS.items() if re.match(pattern, self.row["mfd"])]
            if not found:
                raise InputError(f'mfd is "{self.row["mfd"]}". Give exponential, characteristic or single.')
            distribution = found[0]
        if mmax == mmin:
            distribution = Distribution.SINGLE
        if mmax < max(mmin, 4):
            raise InputError(f"mmax is {mmax:g}. Give at least 4, and no less than mmin.")
        b = 1.0 if distribution == Distribution.SINGLE else self.either("b", 1, "b is {:g}")
        return Magnitudes(distribution, b, mmax), mmin


def _joined(traces: list[Array]) -> list[Array]:
    """Parts whose ends meet become one trace. Parts without length are left out."""
    todo, done = [trace for trace in traces if geodesic_km(*trace[0], *trace.T).max() > 0.01], []
    while todo:
        trace = todo.pop(0)
        pairs = (
            (at, ours, other[::way])
            for at, other in enumerate(todo)
            for ours in (trace, trace[::-1])
            for way in (1, -1)
        )
        at, ours, theirs = next((p for p in pairs if geodesic_km(*p[1][-1], *p[2][0]) < 0.5), (None, trace, trace))
        if at is None:
            done.append(trace)
        else:
            todo[at] = np.vstack([ours, theirs])[:: 1 if ours is trace else -1]
    return done
