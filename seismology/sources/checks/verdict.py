"""A source model's checks of itself, and the warnings that follow from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np

from ...core.brief import Brief
from ...core.checks import check_kind
from ...core.errors import InputError
from ...core.messages import Message, joined, number
from ...core.progress import LOGGED, Progress
from ...figures.plots import BLUE, ORANGE, label, literal, panels
from ...geo.earth import wrap_longitude
from ...geo.extent import Extent, as_extent
from ..building import BuiltSources
from ..faults.fault import Fault
from ..points import PointSources
from .counts import FEWEST_PREDICTED, REGIMES, Count, compare_counts
from .moment import Budget, moment_budgets
from .watch import Watch

NEAR_KM = 200.0
"""Earthquakes within this distance of a map make nearly all of its hazard."""
MOST_COUPLING = 1.05
"""All of the plates' motion, and a little for the error of sharing ruptures out along a trench."""


@dataclass(frozen=True, repr=False)
class SourceChecks(Brief):
    """The ``counts`` are those in the ``area``, and the ``budgets`` those of the trenches among the sources."""

    area: Extent
    counts: list[Count]
    budgets: list[Budget]

    def _headline(self) -> dict[str, object]:
        disagreeing = sum(row.disagrees for row in self.counts)
        return {"counts": len(self.counts), "disagreeing": disagreeing, "budgets": len(self.budgets)}

    def to_frame(self) -> Any:
        """A DataFrame of the counts. ``low`` and ``high`` bound 95 % of a Poisson process at the model's rate."""
        from pandas import DataFrame

        rows = [
            {**asdict(row), "regime": row.regime.label, **dict(zip(("low", "high"), row.interval))}
            for row in self.counts
        ]
        return DataFrame(rows, columns=[*(field.name for field in fields(Count)), "low", "high"])

    def moment_frame(self) -> Any:
        """A DataFrame of the trenches, with moment rates in N m a year."""
        from pandas import DataFrame

        return DataFrame(map(asdict, self.budgets), columns=[field.name for field in fields(Budget)])

    def plot(self) -> Any:
        """The predicted and observed counts of each regime, as a matplotlib figure."""
        regimes = [regime for regime in REGIMES if any(row.regime == regime for row in self.counts)]
        figure, plots = panels(max(len(regimes), 1), columns=3)
        for regime, plot in zip(regimes, plots):
            _plot_counts(plot, [row for row in self.counts if row.regime == regime])
            counted = Message("Main shocks of that size or more") if plot is plots[0] else ""
            label(plot, Message("Magnitude"), counted, regime.word, legend=plot is plots[0])
        return figure


def check_sources(
    built: BuiltSources, model: Any = None, *, extent: Any = None, progress: Progress = LOGGED
) -> SourceChecks:
    """Set a model's earthquakes against its catalogue and its moment against plate motion, and warn if they disagree.

    Each magnitude counts only where and when the catalogue recorded it. The gridded sources were fitted to the same
    events, so their agreement is no test of a forecast. Faults, plate motion and the largest magnitudes can fail.

    Parameters
    ----------
    built : BuiltSources
        The result of `source_model` or `build_sources`, which holds the catalogue and the trenches.
    model : HazardModel, optional
        The final points and faults, as `hazard_model` gives them. By default, the points of ``built`` alone.
    extent : west, east, south and north; or Extent, optional
        Earthquakes are counted within 200 km of it. By default, wherever ``built`` has sources.
    progress : Progress

    Returns
    -------
    SourceChecks
        ``to_frame()`` has the ``predicted`` and ``observed`` main shocks by regime, from each magnitude up, and
        ``plot()`` draws them. ``moment_frame()`` has each trench's ``model_coupling`` and ``catalogue_coupling``.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> main_shocks = sample.catalog[sr.decluster(sample.catalog).mainshock]
    >>> built = sr.source_model(main_shocks, sample.subduction, pixel_size=0.5)
    >>> bool(sr.check_sources(built).to_frame().disagrees.any())
    False
    """
    check_kind(built, BuiltSources)
    points, faults = (built.sources, ()) if model is None else _sources_of(model)
    covered = built.grid.extent
    area = covered if extent is None else _overlap(as_extent(extent).grown(NEAR_KM, 0.1), covered.in_lonlat())
    watch = Watch(built.fit.detection)
    counts = compare_counts(built.fit, points, faults, area, watch)
    progress.check()
    budgets = moment_budgets(built.fit, points, faults, covered, watch)
    _warn_of_counts(counts, progress)
    _warn_of_moment(budgets, progress)
    return SourceChecks(area, counts, budgets)


def _sources_of(model: Any) -> tuple[PointSources, Sequence[Fault]]:
    if not isinstance(getattr(model, "points", None), PointSources):
        raise InputError("The model is not a HazardModel. Make one with hazard_model.")
    return model.points, model.faults


def _overlap(wanted: Extent, covered: Extent) -> Extent:
    """Beyond its sources a model predicts nothing, so events there must not count against it."""
    middle = (wanted.west + wanted.east) / 2
    turns = float(wrap_longitude(middle, (covered.west + covered.east) / 2)) - middle
    west, east = max(wanted.west + turns, covered.west), min(wanted.east + turns, covered.east)
    south, north = max(wanted.south, covered.south), min(wanted.north, covered.north)
    if west >= east or south >= north:
        raise InputError("The extent lies beyond the sources, which cover {extent}.", extent=covered.described())
    return replace(covered, west=west, east=east, south=south, north=north)


def _warn_of_counts(counts: Sequence[Count], progress: Progress) -> None:
    """Of each regime's least likely row, for too many earthquakes and for too few."""
    worst = {}
    for row in sorted(counts, key=lambda row: -row.chance):
        if row.disagrees:
            worst[row.regime, row.predicted > row.observed] = row
    for (_, is_too_many), row in sorted(worst.items()):
        finding = Message(
            "In the {regime}, the model predicts {predicted:,.1f} main shocks from M {mag:g} up, and the catalogue "
            "has {observed:,.0f} in the same places and years.",
            regime=row.regime.word,
            predicted=row.predicted,
            mag=row.mag,
            observed=row.observed,
        )
        progress.warn(joined([finding, _advice(row, is_too_many)], " "))


def _advice(row: Count, is_too_many: bool) -> Message:
    if not is_too_many:
        return Message("Hazard may be too low. Check {MMAX}, and whether those events and their magnitudes are real.")
    if row.on_faults > (row.predicted - row.observed) / 2:
        return Message(
            "Faults give {percent:.0f} % of them, so hazard may be too high. Check their rates and units.",
            percent=100 * row.on_faults / row.predicted,
        )
    return Message("Hazard may be too high. Check the catalogue's magnitudes, {MC}, and any {COUPLING}.")


def _warn_of_moment(budgets: Sequence[Budget], progress: Progress) -> None:
    overdrawn = [
        Message("{name}, {percent:,.0f} %", name=place_of(each), percent=100 * each.model_coupling)
        for each in budgets
        if each.model_coupling > MOST_COUPLING
    ]
    if overdrawn:
        progress.warn(
            Message(
                "On these interfaces the model releases more moment than the plates supply, so hazard above them may "
                "be too high: {names}. Check their convergence_mm, their slip rates and {MMAX}.",
                names=joined(overdrawn, "; "),
            )
        )


def place_of(budget: Budget) -> Message:
    """A trench's name with its middle, since names are often shared, or only numbers."""
    return Message("{name} (at {lon:.1f}, {lat:.1f})", name=budget.trench, lon=budget.lon, lat=budget.lat)


def _plot_counts(plot: Any, rows: Sequence[Count]) -> None:
    """The axis is logarithmic from 1 up, so that it can show a count of none."""
    mag, predicted, on_faults, observed, low, high = np.transpose(
        [(row.mag, row.predicted, row.on_faults, row.observed, *row.interval) for row in rows]
    )
    plot.fill_between(mag, low, high, color=BLUE, alpha=0.2, linewidth=0, label=literal(Message("95 % by chance")))
    plot.plot(mag, predicted, color=BLUE, label=literal(Message("Predicted")))
    if on_faults.max() >= FEWEST_PREDICTED:
        plot.plot(mag, on_faults, "--", color=BLUE, linewidth=1, label=literal(Message("Of those, on faults")))
    plot.plot(mag, observed, "o", color="black", markersize=4, clip_on=False, label=literal(Message("Observed")))
    if (off := np.array([row.disagrees for row in rows])).any():
        plot.plot(mag[off], observed[off], "o", color=ORANGE, markersize=9, fillstyle="none", clip_on=False)
    plot.set_yscale("symlog", linthresh=1, linscale=0.4)
    ticks = [0, *10 ** np.arange(np.ceil(np.log10(max(high.max(), observed.max(), 2))) + 1)]
    plot.set_yticks(ticks)
    plot.set_yticklabels([number(tick) for tick in ticks])
    plot.set_ylim(0, 1.5 * max(high.max(), observed.max(), 2))
