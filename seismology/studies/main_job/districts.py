"""The main job's districts: their shaking, and their expected deaths if their people are known."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.effects import LocalWarning
from ...core.messages import tr
from ...core.progress import Progress
from ...figures.legends import Graduated, round_column
from ...geo.extent import Extent
from ...geo.raster import Raster
from ...geo.shapes import Shapes
from ...ground_motion.imt import unit_of
from ...hazard.ground import Ground
from ...hazard.legends import shaking_classes
from ...hazard.map_result import HazardRaster
from ...reports.page import Page
from ...risk.annual import LEAST_COVERED, AnnualRisk, expected_deaths, ranks
from ...risk.pager import FatalityModel
from ...risk.people import Population
from ...risk.residents import Residents, note_zones_off_map, sample_residents
from ...tables.fields import Column
from ...tables.layer import Layer, Tabular
from ..annual_risk import place_people
from .settings import MapSettings
from .towns import band_field

LISTED_DISTRICTS, LISTED_BANDS = 20, 4


@dataclass(frozen=True)
class PlacedDistricts:
    """Districts before any hazard is worked out. Without a ``fatality`` model, ``population`` holds their areas."""

    population: Population
    residents: Residents
    fatality: FatalityModel | None


def place_districts(settings: MapSettings, extent: Extent, progress: Progress) -> PlacedDistricts | None:
    """The quick part, which finds any fault in them."""
    zones, population = settings.districts, settings.population
    if zones is None:
        return None
    if population is not None:
        residents, fatality = place_people(population, settings.country, settings.vs30_for_deaths, extent, progress)
        return PlacedDistricts(population, residents, fatality)
    shapes = zones.polygons(progress)
    by_area = Population(zones, shapes, shapes.areas_km2(), "")
    places = sample_residents(by_area, extent, lambda lon, lat: np.ones(len(lon), bool), progress)
    note_zones_off_map(places, progress)
    if count := int(np.sum((places.covered < LEAST_COVERED) & ~places.is_off_map)):
        progress.warn(
            LocalWarning(
                "{layer}: districts with over a tenth of their area off the map get no figures ({count:,} in all).",
                layer=zones.label,
                count=count,
            )
        )
    return PlacedDistricts(by_area, places, None)


@dataclass(frozen=True)
class Districts(Tabular):
    """By band of the hazard map and district: ``mean_g`` over its people, and ``max_g`` where any of them live.

    If their people are not known, ``risk`` is None and both are over each district's area.
    """

    zones: Layer
    shapes: Shapes
    risk: AnnualRisk | None
    bands: list[tuple[str, float]]
    mean_g: Array
    max_g: Array

    @classmethod
    def of(cls, hazard: HazardRaster, vs30: float | Raster, placed: PlacedDistricts, progress: Progress) -> Districts:
        population, residents, risk = placed.population, placed.residents, None
        if placed.fatality is not None:
            risk = expected_deaths(hazard.plan.model, Ground(vs30), population, residents, placed.fatality, progress)
        means, highest = [], []
        for motions in hazard.sample(residents.lon, residents.lat):
            known = residents.mean(np.isfinite(motions))  # a coastal pixel's centre may have no Vs30
            known[(known == 0) | (residents.covered < LEAST_COVERED)] = np.nan
            means.append(residents.mean(np.nan_to_num(motions)) / known)
            highest.append(np.where(np.isnan(known), np.nan, residents.highest(np.nan_to_num(motions))))
        return cls(population.zones, population.shapes, risk, hazard.plan.bands, np.array(means), np.array(highest))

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

    def ranked(self) -> Array:
        """The rows of the districts that have figures, by their mean in the first band."""
        return np.argsort(-self.mean_g[0], kind="stable")[: np.isfinite(self.mean_g[0]).sum()]

    def style(self) -> Graduated:
        if self.risk is not None:
            return self.risk.style()
        classes = shaking_classes(self.mean_g[0], *self.bands[0])
        return Graduated(self.shaking_columns[0].name, classes, tr("no figures"))

    def to_layer(self) -> Layer:
        deaths = [] if self.risk is None else self.risk.columns
        rank = Column("rank_by_shaking", ranks(self.mean_g[0]), tr("Rank by shaking"))
        return self.zones.with_columns([*deaths, *self.shaking_columns, rank]).styled(self.style())

    def describe_shaking(self, page: Page) -> None:
        page.heading(tr("Shaking by district"))
        rows, names = self.ranked()[:LISTED_DISTRICTS], self.zones.feature_names()
        columns: dict[str, Iterable[object]] = {tr("Zone"): [names[row] for row in rows]}
        if self.risk is None:
            page.paragraph(
                tr(
                    "The most shaken districts, from the pixels of the hazard map and so on its ground. Their people "
                    "were not given, so the mean is over each district's area. districts.csv has every district."
                )
            )
        else:
            page.paragraph(
                tr(
                    "The most shaken districts, from the pixels of the hazard map and so on its ground. The mean is "
                    "over each district's people. districts.csv has every district."
                )
            )
            columns[tr("People")] = self.risk.people[rows]
        for column in self.shaking_columns[: 2 * LISTED_BANDS]:
            columns[column.alias] = round_column(column.values[rows])
        page.table(list(columns), zip(*columns.values()))
