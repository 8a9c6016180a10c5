"""The main job's districts: their shaking, and their expected deaths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.messages import tr
from ...core.progress import Progress
from ...geo.raster import Raster
from ...ground_motion.imt import unit_of
from ...hazard.ground import Ground
from ...hazard.map_result import HazardRaster
from ...reports.page import Page
from ...risk.annual import LEAST_COVERED, AnnualRisk, expected_deaths
from ...risk.pager import FatalityModel
from ...risk.people import Population
from ...risk.residents import Residents
from ...tables.fields import Column
from ...tables.layer import Layer, Tabular
from .towns import band_field

LISTED_DISTRICTS, LISTED_BANDS = 20, 4


@dataclass(frozen=True)
class Districts(Tabular):
    """By band of the hazard map and district: ``mean_g`` over its people, and ``max_g`` where any of them live."""

    risk: AnnualRisk
    bands: list[tuple[str, float]]
    mean_g: Array
    max_g: Array

    @classmethod
    def of(
        cls,
        hazard: HazardRaster,
        vs30: float | Raster,
        population: Population,
        residents: Residents,
        fatality: FatalityModel,
        progress: Progress,
    ) -> Districts:
        risk = expected_deaths(hazard.plan.model, Ground(vs30), population, residents, fatality, progress)
        means, highest = [], []
        for motions in hazard.sample(residents.lon, residents.lat):
            known = residents.mean(np.isfinite(motions))  # a coastal pixel's centre may have no Vs30
            known[(known == 0) | (residents.covered < LEAST_COVERED)] = np.nan
            means.append(residents.mean(np.nan_to_num(motions)) / known)
            highest.append(np.where(np.isnan(known), np.nan, residents.highest(np.nan_to_num(motions))))
        return cls(risk, hazard.plan.bands, np.array(means), np.array(highest))

    @property
    def shaking_columns(self) -> list[Column]:
        columns = []
        for (imt, years), mean, highest in zip(self.bands, self.mean_g, self.max_g):
            name = band_field(imt, years)
            words = {"imt": imt, "years": years, "unit": unit_of(imt)}
            columns += [
                Column(f"{name}_mean", mean, tr("{imt}, {years:g} years: mean ({unit})", **words)),
                Column(f"{name}_max", highest, tr("{imt}, {years:g} years: highest ({unit})", **words)),
            ]
        return columns

    def to_layer(self) -> Layer:
        zones = self.risk.population.zones
        return zones.with_columns([*self.risk.columns, *self.shaking_columns]).styled(self.risk.style())

    def describe_shaking(self, page: Page) -> None:
        page.heading(tr("Shaking by district"))
        page.paragraph(
            tr(
                "The most shaken districts, from the pixels of the hazard map and so on its ground. The mean is over "
                "each district's people. districts.csv has every district."
            )
        )
        names, columns = self.risk.population.zones.feature_names(), self.shaking_columns[: 2 * LISTED_BANDS]
        count = min(LISTED_DISTRICTS, int(np.isfinite(self.mean_g[0]).sum()))
        rows = (
            [names[row], self.risk.people[row], *(column.values[row] for column in columns)]
            for row in np.argsort(-self.mean_g[0], kind="stable")[:count]
        )
        page.table([tr("Zone"), tr("People"), *(column.alias for column in columns)], rows)
