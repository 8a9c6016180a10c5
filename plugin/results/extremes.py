"""Extreme-value fits as fields, a map and a summary."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...seismology.catalog.observation import Observation
from ...seismology.core.arrays import Array
from ...seismology.extremes import gev
from ...seismology.extremes.fitting import OK, GevFit
from ...seismology.extremes.uncertainty import Uncertainty
from ...seismology.extremes.zones import ZoneMaxima
from ...seismology.figures.legends import SHAKING, Classes, Graduated, even_breaks
from ...seismology.tables.fields import Column, numbered, with_interval
from ...seismology.tables.zones import Zones
from ..i18n import tr
from ..job import Job
from ..legacy import of_table, write_report, write_summary, write_vector
from .extremes_report import describe_extremes

IMPOSSIBLE_MAG = 10.0
FAR_BEYOND = 3
"""A return period this many times the record gets a warning."""


@dataclass(frozen=True)
class ZoneExtremes:
    zones: Zones
    maxima: ZoneMaxima
    fit: GevFit
    sure: Uncertainty
    years: list[float]
    blocks_a_year: int

    @cached_property
    def levels(self) -> Array:
        return gev.return_level(self.fit.theta, self.years, self.blocks_a_year).T

    @cached_property
    def columns(self) -> list[Column]:
        fit, sure, samples, absurd = self.fit, self.sure, self.maxima.samples, self.levels > IMPOSSIBLE_MAG
        names = {"mu": tr("Location (mu)"), "sigma": tr("Scale (sigma)"), "xi": tr("Shape (xi)")}
        columns = [
            Column(
                "status", np.where(absurd.any(axis=0), "a level is above M 10: try Gumbel", fit.status), tr("Status")
            ),
            Column("n_blocks", samples.used.sum(axis=1), tr("Blocks")),
            Column("n_censored", (samples.used & ~samples.observed).sum(axis=1), tr("Censored blocks")),
            Column("censored_below", self.maxima.floor, tr("Censored below magnitude")),
            Column("mag_max", self.maxima.largest, tr("Largest magnitude")),
            *(Column(name, values, alias) for (name, alias), values in zip(names.items(), fit.parameters)),
            *(
                Column(f"{name}_se", errors, tr("Standard error of {name}", name=name))
                for name, errors in zip(names, sure.standard_errors)
            ),
            Column("ks_d", sure.ks_d, tr("KS distance")),
            Column("ks_p", sure.ks_p, tr("KS p-value")),
            *with_interval("bound", np.vstack([gev.upper_bound(fit.theta), sure.bound_interval]), tr("Upper bound")),
        ]
        for at, years in enumerate(self.years):
            values = np.where(absurd[at], np.nan, np.vstack([self.levels[at], sure.level_interval[:, at]]))
            columns += with_interval(
                numbered("level", years), values, tr("Magnitude once in {years:g} years", years=years)
            )
        return columns

    @property
    def shown(self) -> Column:
        """The level of the longest return period that is not far beyond the record, or else of the shortest."""
        record = self.maxima.blocks.exposure.sum() / self.blocks_a_year
        years = max((years for years in self.years if years <= FAR_BEYOND * record), default=min(self.years))
        return next(column for column in self.columns if column.name == numbered("level", years))

    @property
    def style(self) -> Graduated:
        classes = Classes(self.shown.alias, "M", even_breaks(self.shown.values), SHAKING)
        return Graduated(self.shown.name, classes, tr("too few events, or no sound fit"))


def write_extremes(job: Job, result: ZoneExtremes, observation: Observation) -> None:
    fitted = result.fit.status == OK
    edges = np.array([-np.inf, *sorted(job.distinct_numbers("BAND_EDGES")), np.inf])
    chances = np.diff(gev.cdf(result.fit.theta, edges[1:-1]), prepend=0, append=1)
    zone, band = np.nonzero(np.isfinite(chances))
    bands = [
        Column("zone", np.array(result.zones.names, dtype=object)[zone], tr("Zone")),
        Column("mag_from", edges[band], tr("From magnitude")),
        Column("mag_to", edges[band + 1], tr("To magnitude")),
        Column("probability", chances[zone, band], tr("Chance for a block's maximum")),
    ]
    write_vector(job, "OUTPUT", result.zones.with_columns(result.columns), result.style)
    write_vector(job, "BANDS", of_table(bands))
    write_report(job, lambda page: describe_extremes(page, result, edges, chances))
    records = ({**record, "bands": own} for record, own in zip(result.zones.records(result.columns), chances))
    write_summary(job, {"band_edges": edges, "zones": records}, observation)
    job.set_figures(ZONES_FITTED=fitted.sum(), LEVEL=np.nanmax(result.shown.values, initial=-np.inf))
