"""A design spectrum: its figures, its table and its plot."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message, number, tr
from ..figures import plots
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .design_category import RiskCategory, design_category
from .site_coefficients import SiteClass, Standard

DESIGN_SHARE = 2 / 3
"""Of the maximum considered earthquake, MCER."""
LAST_PERIOD_WITHOUT_TL_S = 4.0


@dataclass(frozen=True, repr=False)
class DesignSpectrum(Brief, Tabular):
    """Accelerations are in g and periods in seconds. NaN is what was not given, or needs a study of the site."""

    standard: Standard
    site_class: SiteClass
    risk_category: RiskCategory
    ss: float
    s1: float
    pga: float
    tl: float
    fa: float
    fv: float
    fpga: float
    near_fault_s1: float
    needs_site_study: bool
    own_hazard: bool
    chosen_periods_s: Array | None
    simulated: bool = False

    @property
    def sms(self) -> float:
        return self.fa * self.ss

    @property
    def sm1(self) -> float:
        return self.fv * self.s1

    @property
    def pgam(self) -> float:
        return self.fpga * self.pga

    @property
    def sds(self) -> float:
        return DESIGN_SHARE * self.sms

    @property
    def sd1(self) -> float:
        return DESIGN_SHARE * self.sm1

    @property
    def ts(self) -> float:
        return self.sd1 / self.sds

    @property
    def t0(self) -> float:
        return 0.2 * self.ts

    @property
    def has_spectrum(self) -> bool:
        return not math.isnan(self.ts)

    @property
    def category(self) -> str:
        """The seismic design category. It is blank if unknown, and for values that are not a code's."""
        if self.own_hazard:
            return ""
        return design_category(self.sds, self.sd1, self.s1 >= self.near_fault_s1, self.risk_category)

    @property
    def periods_s(self) -> Array:
        return self._usual_periods() if self.chosen_periods_s is None else self.chosen_periods_s

    @property
    def sa_g(self) -> Array:
        return self.at(self.periods_s)

    @property
    def title(self) -> Message:
        is_sni = self.standard is Standard.SNI_1726_2019
        words = {"standard": self.standard.title, "site": self.site_class.name if is_sni else self.site_class.letter}
        if self.own_hazard:
            return Message("Not for design: a study's hazard in the shape of {standard}, site class {site}", **words)
        return Message("Design spectrum by {standard} from typed values, site class {site}", **words)

    def at(self, periods_s: ArrayLike) -> Array:
        """The design acceleration at any periods."""
        period = np.asarray(periods_s, dtype=float)
        rising = self.sds * (0.4 + 0.6 * period / self.t0)
        falling = self.sd1 / np.maximum(period, self.ts)
        beyond_tl = 1.0 if math.isnan(self.tl) else self.tl / np.maximum(period, self.tl)
        return np.minimum(rising, falling * beyond_tl)

    def _usual_periods(self) -> Array:
        """Round periods to past TL, and the corners."""
        last = LAST_PERIOD_WITHOUT_TL_S if math.isnan(self.tl) else max(10, math.ceil(self.tl) + 2)
        steps = np.concatenate([np.arange(0, 1, 0.05), np.arange(1, 4, 0.1), np.arange(4, last + 0.1, 0.5)]).round(2)
        corners = np.array([corner for corner in (self.t0, self.ts, self.tl) if not math.isnan(corner)])
        return np.union1d(steps, corners.round(9))

    def _headline(self) -> dict[str, object]:
        return {"standard": self.standard.title, "sds": self.sds, "sd1": self.sd1, "category": self.category}

    def columns(self) -> list[Column]:
        return [
            Column("period_s", self.periods_s, tr("Period (s)")),
            Column("sa_g", self.sa_g, tr("Spectral acceleration (g)")),
        ]

    def to_layer(self) -> Layer:
        return Layer.of(self.columns())

    def plot(self) -> Any:
        """The spectrum with its corners, as a matplotlib figure."""
        if not self.has_spectrum:
            raise InputError("There is no spectrum to draw, because the site needs a study.")
        figure, (short, whole) = plots.panels(2, height=4)
        figure.suptitle(plots.literal(self.title), fontsize=11)
        last = max(self._usual_periods()[-1], self.periods_s[-1])
        periods = np.union1d(np.geomspace(self.t0, last, 400), [0, self.ts])
        short.plot(periods, self.at(periods) / DESIGN_SHARE, "--", color=plots.GREY, label=tr("1.5 times the spectrum"))
        for plot in (short, whole):
            plot.plot(periods, self.at(periods), color=plots.BLUE, label=tr("Spectrum, 5 % damping"))
        self._mark(short, self.t0, "T0", plots.GREEN)
        self._mark(short, self.ts, "Ts", plots.ORANGE)
        short.set(xlim=(0, max(3, 2 * self.ts)), ylim=(0, 1.08 * self.sms))
        plots.label(short, tr("Period (s)"), tr("Spectral acceleration (g)"), legend=True)
        if not math.isnan(self.tl):
            self._mark(whole, self.tl, "TL", plots.PINK)
        decades = np.floor(np.log10(self.at(last))), np.ceil(np.log10(1.1 * self.sds))
        whole.set(xlim=(0, last), ylim=np.power(10, decades))
        plots.label(whole, tr("Period (s)"), tr("Spectral acceleration (g)"), log="y", legend=True)
        return figure

    def _mark(self, plot: Any, period_s: float, name: str, colour: str) -> None:
        acceleration = float(self.at(period_s))
        corner = f"{name} = {number(period_s, '.3g')} s, {number(acceleration, '.3g')} g"
        plot.plot(period_s, acceleration, "o", color=colour, label=corner)
