"""The fault sources of one feature, from its traces and the text of its fields."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
from ..geo.earth import wrap_longitude
from ..geo.shapes import Shapes
from ..sources import ruptures
from ..sources.faults.fault import Fault
from ..sources.faults.magnitudes import Distribution, Magnitudes
from ..sources.faults.surface import Surface
from ..sources.points import PointSources
from ..sources.subduction import Trenches
from ..tables.numbers import BLANKS, read_number, tidy
from .fault_codes import ALONG_STRIKE_DEG, degrees_right, dip_fields, rake_of
from .fault_defaults import CRUST_DEPTHS_KM, CRUST_MMAX, INTERFACE_DEPTHS_KM, LEFT, RIGHT, FaultDefaults

Doubt = Callable[[Message], Message]
"""A warning, given the list of what it is about."""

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
_SLIP_UNIT = r" ?mm ?/ ?(yr?|a|th[a-z]*|year)$"
_TRACE_TOLERANCE_KM = {Regime.CRUST: 0.05, Regime.INTERFACE: 2.5}


def undirected(names: Message) -> Message:
    return Message(
        "These trenches are not sources, because no subduction sources nearby show where they dip: {names}. "
        "Give them a field dip_dir, such as NE, left or right.",
        names=names,
    )


def two_sided(names: Message) -> Message:
    return Message(
        "These trenches have subduction sources on both sides, and may dip to the wrong one: {names}. "
        "Give them a field dip_dir, such as NE, left or right.",
        names=names,
    )


def along_strike(names: Message) -> Message:
    return Message(
        "These faults have a dip_dir that runs nearly along their line, and may dip to the wrong side: {names}. "
        "Give a direction across the line, or left or right.",
        names=names,
    )


def unknown_mechanism(names: Message) -> Message:
    return Message(
        "These mechanisms are not recognised, so the default is used: {names}. "
        "Give reverse, normal or strike-slip, or a field rake.",
        names=names,
    )


class Feature:
    """One row of a fault layer. `faults` notes what it ``assumed``, and its ``doubts`` with the subject of each."""

    def __init__(self, row: Mapping[str, str], name: str, defaults: FaultDefaults) -> None:
        cells = {key: tidy(cell) for key, cell in row.items() if tidy(cell) not in BLANKS}
        self.cells = {**dip_fields(cells.get("mechanism", "")), **cells}
        self.written_mechanism = row.get("mechanism", "").strip()
        self.name = name
        self.defaults = defaults
        self.assumed: list[Message] = []
        self.doubts: dict[Doubt, str] = {}

    def faults(self, traces: list[Array], background: PointSources) -> list[Fault]:
        """A source for each trace and each side that it may dip to; none without a rate."""
        annual_rate, slip_rate = self._activity()
        if not (traces and (annual_rate or slip_rate)):
            return []
        regime = self._regime()
        rake = self._rake(regime)
        usual_dip, scaling = self._style(regime, rake)
        dip = self._number_or("dip", usual_dip, Message("The dip is {dip:g} degrees", dip=usual_dip))
        top_km, bottom_km = self._depths_km(regime)
        alternatives = [traces] if dip == 90 else self._dipping_right(traces, regime, background)
        if not alternatives:
            return []
        surfaces = [
            Surface.under(trace[:, 0], trace[:, 1], dip, top_km, bottom_km, _TRACE_TOLERANCE_KM[regime])
            for alternative in alternatives
            for trace in alternative
        ]
        area_km2 = sum(surface.area_km2 for surface in surfaces) / len(alternatives)

        mmax_cap = CRUST_MMAX if regime == Regime.CRUST else self.defaults.interface_mmax
        shape, mmin = self._magnitudes(min(scaling.magnitude(area_km2), mmax_cap))
        whole = shape.balanced(area_km2, slip_rate) if slip_rate else shape.with_rate(annual_rate, mmin)
        return [
            Fault(
                name=self.name,
                regime=regime,
                surface=surface,
                dip=dip,
                rake=rake,
                scaling=scaling,
                magnitudes=whole.times(surface.area_km2 / area_km2 / len(alternatives)),
                mmin=mmin,
                own_mmin="mmin" in self.cells,
                slip_mm_a_year=slip_rate or math.nan,
            )
            for surface in surfaces
        ]

    def _number(self, key: str) -> float | None:
        if key not in self.cells:
            return None
        value = read_number(re.sub(_SLIP_UNIT, "", self.cells[key]))
        low, high = _LIMITS[key]
        if not low <= value <= high:
            raise InputError(
                '{key} is "{text}". Give a number from {low:g} to {high:g}, or leave it blank.',
                key=key,
                text=self.cells[key],
                low=low,
                high=high,
            )
        return value

    def _number_or(self, key: str, default: float, assumption: Message) -> float:
        value = self._number(key)
        if value is not None:
            return value
        self.assumed.append(assumption)
        return default

    def _activity(self) -> tuple[float, float]:
        """The annual rate and the slip rate, of which at most one is above zero. Tables often have 0 for a blank."""
        annual_rate = self._number("annual_rate")
        slip_rate = self._number("slip_rate")
        if annual_rate:
            return annual_rate, 0
        if annual_rate is None and slip_rate is None and (default := self.defaults.slip_mm_a_year):
            self.assumed.append(Message("The slip rate is the default, {slip:g} mm a year", slip=default))
            return 0, default
        return 0, slip_rate or 0

    def _regime(self) -> Regime:
        label = self.cells.get("regime", self.defaults.regime.label)
        if label not in ("crust", "interface"):
            raise InputError('regime is "{label}". Give crust or interface.', label=label)
        return Regime[label.upper()]

    def _rake(self, regime: Regime) -> float:
        if "mechanism" in self.cells and "rake" not in self.cells:
            if (rake := rake_of(self.cells["mechanism"])) is not None:
                return rake
            self.doubts[unknown_mechanism] = f'"{self.written_mechanism}"'
        if regime == Regime.CRUST:
            rake = self._number_or("rake", 0, Message("The mechanism is strike-slip"))
        else:
            rake = self._number_or("rake", 90, Message("The mechanism is reverse"))
        return float(wrap_longitude(rake))

    def _style(self, regime: Regime, rake: float) -> tuple[float, ruptures.Scaling]:
        """The default dip, and the size of ruptures."""
        if regime == Regime.INTERFACE:
            dip, scaling = self.defaults.interface_dip, ruptures.INTERFACE
        elif 30 < rake < 150:
            dip, scaling = 45, ruptures.REVERSE
        elif -150 < rake < -30:
            dip, scaling = 60, ruptures.NORMAL
        else:
            dip, scaling = 90, ruptures.STRIKE_SLIP
        return dip, self.defaults.scaling or scaling

    def _depths_km(self, regime: Regime) -> tuple[float, float]:
        usual_top, usual_bottom = CRUST_DEPTHS_KM if regime == Regime.CRUST else INTERFACE_DEPTHS_KM
        top = self._number_or("top_km", usual_top, Message("The top is at {km:g} km", km=usual_top))
        bottom = self._number_or("bottom_km", usual_bottom, Message("The bottom is at {km:g} km", km=usual_bottom))
        if bottom <= top:
            raise InputError(
                "the bottom, {bottom:g} km, is not below the top, {top:g} km. Correct them.", bottom=bottom, top=top
            )
        return top, bottom

    def _dipping_right(self, traces: list[Array], regime: Regime, background: PointSources) -> list[list[Array]]:
        """For each side that the feature may dip to, its traces, drawn so that the plane is on their right."""
        longest = max(traces, key=len)
        heading = longest[-1] - longest[0]
        traces = [trace if heading @ (trace[-1] - trace[0]) >= 0 else trace[::-1] for trace in traces]
        if "dip_dir" not in self.cells:
            sides = self._crustal_sides() if regime == Regime.CRUST else self._interface_sides(longest, background)
            return [[trace if side == RIGHT else trace[::-1] for trace in traces] for side in sides]
        angles = [degrees_right(self.cells["dip_dir"], trace) for trace in traces]
        if min(map(abs, angles)) <= ALONG_STRIKE_DEG:
            self.doubts[along_strike] = self.name
        return [[trace if angle >= 0 else trace[::-1] for trace, angle in zip(traces, angles)]]

    def _crustal_sides(self) -> tuple[int, ...]:
        assumptions = {
            (RIGHT,): Message("The plane dips to the right of the line"),
            (LEFT,): Message("The plane dips to the left of the line"),
            (RIGHT, LEFT): Message("The plane dips to either side, at half the rate each"),
        }
        self.assumed.append(assumptions[self.defaults.sides])
        return self.defaults.sides

    def _interface_sides(self, trace: Array, background: PointSources) -> tuple[int, ...]:
        subducted = background[background.regime != Regime.CRUST]
        line = Shapes.from_geojson([{"type": "LineString", "coordinates": trace[:: len(trace) // 300 + 1].tolist()}])
        trench = Trenches(line, subducted.lon, subducted.lat, subducted.depth_km, weights=subducted.annual_rate)
        if trench.sides[0] == 0:
            self.doubts[undirected] = self.name
            return ()
        if trench.two_sided[0]:
            self.doubts[two_sided] = self.name
        self.assumed.append(Message("The interface dips towards the subduction sources"))
        return (LEFT,) if trench.sides[0] > 0 else (RIGHT,)

    def _magnitudes(self, mmax_by_area: float) -> tuple[Magnitudes, float]:
        """The distribution, not yet scaled to a rate, and Mmin."""
        mmax = self._number("mmax")
        if not mmax:
            mmax = max(round(mmax_by_area, 1), 5.1)
            self.assumed.append(
                Message("Mmax comes from the plane's area, up to 8 in the crust and a cap on an interface")
            )
        mmin = self._number("mmin") or min(5.0, mmax - 0.5)
        distribution = self._distribution()
        if mmax < max(mmin, 4):
            raise InputError("mmax is {mmax:g}. Give at least 4, and no less than mmin.", mmax=mmax)
        if mmax == mmin or distribution == Distribution.SINGLE:
            return Magnitudes(Distribution.SINGLE, 1.0, mmax), mmin
        b = self._number_or("b", 1, Message("b is {b:g}", b=1))
        return Magnitudes(distribution, b, mmax), mmin

    def _distribution(self) -> Distribution:
        if "mfd" not in self.cells:
            return self.defaults.distribution
        for pattern, distribution in _DISTRIBUTIONS.items():
            if re.match(pattern, self.cells["mfd"]):
                return distribution
        raise InputError('mfd is "{text}". Give exponential, characteristic or single.', text=self.cells["mfd"])
