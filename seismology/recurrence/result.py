"""The fitted Gutenberg-Richter laws of some zones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.checks import check_number
from ..core.messages import number, tr
from ..figures import plots
from .binning import Bins, from_each_bin_up
from .completeness import NOT_FOUND, McMethod
from .estimate import Estimate
from .least_squares import Line, fit_line
from .settings import RecurrenceMethod, RecurrenceSettings
from .zonewise import OK

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

NEARLY_COMPLETE = 0.8
MOST_PLOTTED = 12


@dataclass(frozen=True, repr=False)
class Recurrence(Brief):
    """What `fit_recurrence` returns. Arrays have a value for each zone, which is NaN unless its status is "ok".

    Attributes
    ----------
    status : ndarray of str
        "ok", or why the zone has no fit.
    n : ndarray
        The number of events from Mc up.
    estimate : Estimate
        a and b, with 95 % intervals and the method's own figures.
    settings : RecurrenceSettings
    bins : Bins
        The magnitude bins.
    counts : ndarray
        Events by zone and bin.
    lowest : ndarray
        The bin of each zone's Mc.
    years : float
        The length of the observation.
    scaled_counts : ndarray or None
        Where bins have their own years of recording: the events that count, scaled to the whole observation.
    """

    settings: RecurrenceSettings
    bins: Bins
    counts: Array
    years: float
    status: Array
    lowest: Array
    n: Array
    estimate: Estimate
    scaled_counts: Array | None = None

    def _headline(self) -> dict[str, object]:
        if len(self.status) == 1:
            return {"status": str(self.status[0]), "mc": self.mc, "n": self.n, "a_annual": self.a_annual, "b": self.b}
        return {"zones": len(self.status), "fitted": self.fitted.sum(), "method": self.settings.method}

    @property
    def fitted(self) -> Array:
        """Whether each zone has a fit."""
        return np.asarray(self.status == OK)

    @property
    def a(self) -> Array:
        """The a-value of the whole observation."""
        return self.estimate.a

    @property
    def a_annual(self) -> Array:
        """The a-value of one year."""
        return self.a - np.log10(self.years)

    @property
    def b(self) -> Array:
        """The b-value."""
        return self.estimate.b

    @property
    def b_sd(self) -> Array:
        """The standard error of the b-value."""
        return self.estimate.b_sd

    @property
    def mc(self) -> Array:
        """The magnitude of completeness: NaN if none was found, or if the search ran past a zone's largest event."""
        unknown = self.lowest == NOT_FOUND
        if self.settings.mc_method != McMethod.FIXED and self.settings.method != RecurrenceMethod.WEICHERT:
            unknown |= (self.n == 0) & ~self.fitted
        return np.where(unknown, np.nan, self.bins.label(self.lowest))

    @property
    def median_b(self) -> float:
        """Over the zones that have a fit; NaN if none has."""
        return float(np.median(self.b[self.fitted])) if self.fitted.any() else np.nan

    @property
    def median_mc(self) -> float:
        """Over the zones that have a fit; NaN if none has."""
        return float(np.median(self.mc[self.fitted])) if self.fitted.any() else np.nan

    @property
    def total_rate(self) -> float:
        """Events a year from the target magnitude up, in all the zones that have a fit; NaN if none has."""
        if not self.fitted.any():
            return np.nan
        return float(self.rate(self.settings.target_mag)[self.fitted].sum())

    @property
    def n_total(self) -> Array:
        """The number of events, those below Mc included."""
        return self.counts.sum(axis=-1)

    @property
    def line(self) -> Line:
        """The least-squares line from Mc up, whatever the method."""
        return fit_line(self.counts, self.bins.labels, self.lowest)

    def rate(self, mag: float | Array) -> Array:
        """Events a year of this magnitude and up. Weichert's law has none above its ``mmax``."""
        top = self.bins.label(self.bins.size) if self.settings.method == RecurrenceMethod.WEICHERT else np.inf
        return np.maximum(10 ** (self.a_annual - self.b * mag) - 10 ** (self.a_annual - self.b * top), 0)

    def probability(self, mag: float, years: float) -> Array:
        """The chance of at least one such event in that time, for a Poisson process."""
        check_number(np.min(years), "{YEARS}", 0)
        return -np.expm1(-self.rate(mag) * years)

    def expected_counts(self) -> Array:
        """By zone and bin, the number of events from that bin up that the law gives for the whole observation."""
        return 10 ** (self.a[:, None] - self.b[:, None] * self.bins.labels)

    def nearly_complete(self) -> float:
        """The lowest magnitude from which the first zone has 80 % of the events that its law calls for."""
        lacking = from_each_bin_up(self.counts[0]) < NEARLY_COMPLETE * self.expected_counts()[0]
        last_lacking = np.flatnonzero(lacking[: self.lowest[0]]).max(initial=-1)
        return float(self.bins.label(last_lacking + 1))

    def to_frame(self) -> DataFrame:
        """A row for each zone. The rate a year, with its 95 % limits, is from the target magnitude up."""
        import pandas

        names = ("status", "n_total", "n", "mc", "a", "a_annual", "b", "b_sd")
        rate_low, rate_high = self.estimate.count_interval / self.years
        frame = pandas.DataFrame({name: getattr(self, name) for name in names})
        return frame.assign(rate=self.rate(self.settings.target_mag), rate_low=rate_low, rate_high=rate_high)

    def plot(self, titles: Mapping[int, str] | None = None) -> Figure:
        """The events in each bin (bars) and from it up (dots), the law (line) and Mc (dotted).

        ``titles`` has a title for the index of each zone to draw. By default they are the twelve busiest.
        """
        if titles is None:
            busiest = np.sort(np.argsort(-self.n_total, kind="stable")[:MOST_PLOTTED])
            titles = {zone: tr("Zone {number}", number=zone) for zone in busiest}
        figure, panels = plots.panels(len(titles), 4, 2.1 if len(titles) > 2 else 4)
        for panel, (zone, title) in zip(panels, titles.items()):
            self._draw(panel, zone, title[:22])
        return figure

    def _draw(self, panel: Any, zone: int, title: str) -> None:
        counts = (self.counts if self.scaled_counts is None else self.scaled_counts)[zone]
        filled = counts > 0
        mag = self.bins.labels[filled]
        panel.vlines(mag, 0.7, counts[filled], color="#bbbbbb", linewidth=2)
        panel.plot(mag, from_each_bin_up(counts)[filled], ".", color=plots.BLUE, markersize=4)
        if self.fitted[zone]:
            mc = self.mc[zone]
            ends = np.array([mc, mag.max(initial=mc + 0.5)])
            panel.plot(ends, 10 ** (self.a[zone] - self.b[zone] * ends), color=plots.ORANGE)
            panel.axvline(mc, color=plots.GREY, linestyle=":")
            title += f", b {number(self.b[zone], '.2f')}"
        panel.set_ylim(0.7, max(2 * counts.sum(), 10))
        plots.label(panel, "M", title=title, log="y")
