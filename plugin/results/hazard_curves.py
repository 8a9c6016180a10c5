"""Hazard curves and spectra at sites."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from ...seismology.core.arrays import Array
from ...seismology.figures import plots
from ...seismology.figures.legends import SHAKING, Classes, Graduated, log_breaks
from ...seismology.ground_motion.imt import imt_name
from ...seismology.hazard import site_hazard
from ...seismology.hazard.curves import HazardModel
from ...seismology.reports.page import Page
from ...seismology.tables.fields import Column
from ..i18n import tr
from ..inputs.sites import Sites
from ..job import Job
from ..legacy import Features, copied, write_report, write_summary, write_vector
from .hazard_assumptions import describe_model, span
from .hazard_maps import shaking_classes


@dataclass(frozen=True)
class SiteHazard:
    """``rates`` is by site, period and level; ``motions`` by site, period and return period.

    With aftershocks, ``psha`` is the rates without them.
    """

    sites: Sites
    model: HazardModel
    levels: Array
    rates: Array
    years: list[float]
    motions: Array
    psha: Array | None

    @property
    def imts(self) -> Array:
        return np.array([imt_name(period) for period in self.model.settings.periods], dtype=object)


def write_site_hazard(job: Job, sites: Sites, hazard: site_hazard.SiteHazard) -> None:
    years_wanted = list(hazard.return_periods)
    found = SiteHazard(
        sites, hazard.model, hazard.levels_g, hazard.rates, years_wanted, hazard.motions_g, hazard.psha_rates
    )
    imt, shown = found.imts[0], int(np.abs(np.log(found.levels / 0.1)).argmin())
    level = float(found.levels[shown])
    unit = tr("a year above {level:.3g} g", level=level)
    style = Graduated("annual_rate", Classes(imt, unit, log_breaks(found.rates[:, 0, shown]), SHAKING))
    curves = _rows(
        found,
        Column("level_g", found.levels, tr("Level (g)")),
        Column("annual_rate", found.rates, tr("Exceedances a year")),
        *([] if found.psha is None else [Column("psha_rate", found.psha, tr("Main shocks that exceed, a year"))]),
    )
    write_vector(job, "OUTPUT", curves, style.only(imt=imt, level_g=level))
    years = Column("return_period", np.array(found.years), tr("Return period (years)"))
    style = Graduated("level_g", shaking_classes(found.motions[:, 0, 0], imt, found.years[0]))
    spectra = _rows(found, years, Column("level_g", found.motions, tr("Level (g)")))
    write_vector(job, "SPECTRA", spectra, style.only(imt=imt, return_period=found.years[0]))
    write_report(job, lambda page: _describe(page, found))
    write_summary(job, {"imts": found.imts, "return_periods": found.years, "motions_g": found.motions})


def _rows(found: SiteHazard, along: Column, *values: Column) -> Features:
    site, period, step = (index.ravel() for index in np.indices(values[0].values.shape))
    columns = [
        Column("imt", found.imts[period], tr("Intensity measure")),
        Column("period_s", np.array(found.model.settings.periods)[period], tr("Period (s)")),
        Column(along.name, along.values[step], along.alias),
        *(Column(column.name, column.values.ravel(), column.alias) for column in values),
    ]
    return copied(found.sites.layer, columns, site, (found.sites.lon, found.sites.lat))


def _describe(page: Page, found: SiteHazard) -> None:
    names = found.sites.layer.feature_names()
    caption = tr("Hazard curves of the first sites. The dotted lines mark the return periods.")
    page.figure(_curves(found, names), caption)
    if len(found.imts) > 1:
        page.figure(_spectra(found, names), tr("Uniform hazard spectra. PGA is drawn at a period of 0."))
    header = [tr("{imt}, {years:g} years (g)", imt=imt, years=years) for imt in found.imts for years in found.years]
    page.table([tr("Site"), *header], ([name, *motions.ravel()] for name, motions in zip(names, found.motions)))
    describe_model(page, found.model, f"{span(found.sites.vs30)} m/s")


def _curves(found: SiteHazard, names: list[str]) -> Figure:
    figure, panels = plots.panels(min(len(found.imts), 6), height=4)
    order = np.argsort(found.levels)
    for at, plot in enumerate(panels):
        for name, curve, colour in zip(names, found.rates[:, at], plots.SERIES):
            plot.plot(
                found.levels[order],
                np.where(curve > 1e-7, curve, np.nan)[order],
                color=colour,
                label=plots.literal(name),
            )
        for years in found.years:
            plot.plot(found.levels[order[[0, -1]]], [1 / years] * 2, color=plots.GREY, linestyle=":")
        plots.label(plot, f"{found.imts[at]} (g)", tr("Exceedances a year"), log="xy", legend=at == 0)
    return figure


def _spectra(found: SiteHazard, names: list[str]) -> Figure:
    figure, panels = plots.panels(min(len(found.years), 4))
    periods = np.array(found.model.settings.periods)
    order = np.argsort(periods)
    for at, plot in enumerate(panels):
        for name, motions, colour in zip(names, found.motions[..., at], plots.SERIES):
            plot.plot(periods[order], motions[order], "o-", color=colour, markersize=3, label=plots.literal(name))
        title = tr("{years:g} years", years=found.years[at])
        plots.label(plot, tr("Period (s)"), tr("Level (g)"), title, legend=at == 0)
    return figure
