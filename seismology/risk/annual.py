"""Expected deaths a year: how often median shaking reaches each intensity, times the share whom that kills."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.stats import rankdata

from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.brief import Brief
from ..core.effects import LocalWarning
from ..core.errors import InputError
from ..core.messages import Message, number, tr
from ..core.progress import Progress
from ..figures.context import Backdrop
from ..figures.legends import SHAKING, Classes, Graduated, log_breaks, round_number
from ..figures.maps import zone_map
from ..geo.raster import Raster
from ..ground_motion.base import GroundMotionModel
from ..ground_motion.imt import PGA, PGV
from ..ground_motion.scenario import Scenario
from ..hazard.backarc import backarc_at, tell_backarc_apart
from ..hazard.curves import EXACT_VS30S, Calculator, HazardModel
from ..hazard.ground import Ground
from ..hazard.settings import HazardSettings
from ..hazard.sites import Sites
from ..sources.points import is_beyond_grid
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .intensity import motion_for_mmi
from .pager import CLASSES, FatalityModel
from .people import Population
from .residents import Residents, note_zones_off_map
from .scenario_map import pgv_notes, pgv_origin

NO_SCATTER = 1e-6
"""A truncation that leaves the median. At exactly 0 the engine takes finer tables, which a sum over people does not
need: they cost 13 times as much, and move it by under 1 %."""
ANY_MOTION = 1e-7
"""A PGV in cm/s that every earthquake in reach exceeds."""
LEAST_COVERED = 0.9
"""A zone gets figures if shaking is known for this share of its people. The rest are taken to fare alike."""
WHOLE = 0.995

OK = Message("ok")
EMPTY = Message("no people")
UNCOVERED = Message("outside the map or the Vs30 raster")
SCALED = Message("partly outside: scaled up")
UNREACHED = Message("no source in reach")
BEYOND_GRID = Message("beyond the gridded sources")
_DOUBTS = {
    UNCOVERED: Message(
        "{count:,} zones get no figures, as over a tenth of their people live outside the map or have no Vs30: "
        "{names}. Totals and ranks leave them out. Use a map and a Vs30 raster that cover them."
    ),
    SCALED: Message(
        "In {count:,} zones, up to a tenth of the people live outside the map or have no Vs30, and are taken to fare "
        "as the rest: {names}."
    ),
    UNREACHED: Message(
        "{count:,} zones get no figures, as no source is in reach of them: {names}. That does not make them safe."
    ),
    BEYOND_GRID: Message(
        "{count:,} zones reach beyond the gridded sources, so their deaths may be far too low: {names}. Build the "
        "sources for a larger extent."
    ),
}


@dataclass(frozen=True, repr=False)
class AnnualRisk(Brief, Tabular):
    """``class_rates`` has, by zone and class of MMI from 5 to 9, how often a year the average resident is in it."""

    model: HazardModel
    ground: Ground
    population: Population
    residents: Residents
    fatality: FatalityModel
    class_rates: Array
    status: list[Message]

    def _headline(self) -> dict[str, object]:
        return {"zones": len(self.status), "country": self.fatality.country, "total": self.total}

    @property
    def simulated(self) -> bool:
        return self.model.simulated

    @property
    def people(self) -> Array:
        return self.residents.totals

    @cached_property
    def deaths_per_million(self) -> Array:
        """A year, by zone; NaN where ``status`` says that there are no figures."""
        return 1e6 * self.fatality.deaths(self.class_rates)

    @property
    def deaths_per_year(self) -> Array:
        return np.where(self.people > 0, self.deaths_per_million * self.people / 1e6, 0)

    @property
    def total(self) -> float:
        """Deaths a year in all the zones that have figures."""
        return float(np.nansum(self.deaths_per_year))

    @property
    def total_range(self) -> tuple[float, float]:
        low, high = self.fatality.range_of(self.total)
        return float(low), float(high)

    def range_text(self, deaths: float) -> str:
        return "\u00a0\u2013\u00a0".join(rough(float(end)) for end in self.fatality.range_of(deaths))

    @property
    def people_a_year(self) -> Array:
        """How many people are shaken in each class, in an average year."""
        return self.people @ np.nan_to_num(self.class_rates)

    @property
    def columns(self) -> list[Column]:
        low, high = self.fatality.range_of(self.deaths_per_year)
        low_rate, high_rate = self.fatality.range_of(self.deaths_per_million)
        return [
            Column("people", self.people, tr("People")),
            Column("deaths_per_year", self.deaths_per_year, tr("Deaths a year")),
            Column("deaths_per_year_low", low, tr("Deaths a year: low")),
            Column("deaths_per_year_high", high, tr("Deaths a year: high")),
            Column("deaths_per_million", self.deaths_per_million, tr("Deaths a year per million people")),
            Column("deaths_per_million_low", low_rate, tr("Per million: low")),
            Column("deaths_per_million_high", high_rate, tr("Per million: high")),
            Column("rank", ranks(self.deaths_per_year), tr("Rank by deaths")),
            Column("rank_per_million", ranks(self.deaths_per_million), tr("Rank by deaths per million")),
            Column("status", np.array([str(each) for each in self.status], dtype=object), tr("Status")),
        ]

    def style(self, per_million: bool = True) -> Graduated:
        name = "deaths_per_million" if per_million else "deaths_per_year"
        unit = tr("a year per million people") if per_million else tr("a year")
        classes = Classes(tr("Expected deaths from shaking"), unit, log_breaks(getattr(self, name), decades=3), SHAKING)
        return Graduated(name, classes, tr("no figures"))

    def to_layer(self) -> Layer:
        return self.population.zones.with_columns(self.columns).styled(self.style())

    @property
    def caveat(self) -> str:
        """What a map must say when it travels without the report."""
        vs30 = self.ground.vs30
        return tr(
            "Long-run averages by USGS PAGER's curve for {country}, with Vs30 {vs30}. The true figures may be "
            "{factor:.0f} times lower or higher. Tsunamis and landslides are left out.",
            vs30=tr("from a raster") if isinstance(vs30, Raster) else f"{number(vs30)} m/s",
            country=self.fatality.country,
            factor=float(self.fatality.range_of(1.0)[1]),
        )

    def plot(self, per_million: bool = True, backdrop: Backdrop | None = None) -> Any:
        """A map of deaths a year, for each million people or in all, as a matplotlib figure."""
        style = self.style(per_million)
        backdrop = backdrop or Backdrop(self.simulated, footnote=self.caveat, sea_veiled=False)
        on_map = np.flatnonzero((self.residents.covered > 0) | (self.people == 0))
        shapes = replace(self.population.shapes, items=[self.population.shapes.items[zone] for zone in on_map])
        return zone_map(shapes, getattr(self, style.field)[on_map], style.classes, style.missing, backdrop)


def rough(value: float) -> str:
    """Two digits are more than is known."""
    return round_number(float(f"{value:.2g}"), 2)


def ranks(values: Array) -> Array:
    """1 for the highest. Ties share a rank, and NaN has none."""
    return np.ma.array(rankdata(-np.nan_to_num(values, nan=-1), "min").astype(np.int64), mask=np.isnan(values))


def _with_pgv(model: GroundMotionModel) -> GroundMotionModel:
    origin, factor = pgv_origin(model)
    if origin == PGV:
        return model

    def equation(period: float, scenario: Scenario) -> tuple[Array, Array]:
        mean, sigma = model.predict(origin if period == PGV else period, scenario)
        return mean + np.log(factor if period == PGV else 1), sigma

    return replace(model, periods=(PGV, *model.periods), equation=equation)


class _WithPgv(HazardSettings):
    """Settings whose models all give PGV, as those of a scenario do."""

    def weighted(self, regime: Regime) -> list[tuple[GroundMotionModel, float]]:
        return [(_with_pgv(model), weight) for model, weight in super().weighted(regime)]


def rates_of_reaching(model: HazardModel, sites: Sites, progress: Progress) -> Array:
    """By site, how often a year there is any earthquake in reach, and median shaking reaches each of `CLASSES`."""
    given = {each.name: getattr(model.settings, each.name) for each in fields(HazardSettings)}
    settings = _WithPgv(**{**given, "periods": (PGV,), "truncation": NO_SCATTER})
    calculator = Calculator(replace(model, settings=settings), for_map=True, progress=progress)
    is_varied = len(np.unique(sites.vs30)) > EXACT_VS30S  # then every block builds the tables anew
    calculator.sites_at_once = 32_768 if is_varied else 1024
    levels = np.append(ANY_MOTION, motion_for_mmi(np.array(CLASSES) - 0.5, "PGV"))
    return calculator.curves(sites, levels, progress)[:, 0]


def vs30_at(vs30: float | Raster, lon: Array, lat: Array) -> Array:
    """NaN where a raster has none."""
    return vs30.sample(lon, lat)[0].astype(float) if isinstance(vs30, Raster) else np.full(len(lon), float(vs30))


def expected_deaths(
    model: HazardModel,
    ground: Ground,
    population: Population,
    residents: Residents,
    fatality: FatalityModel,
    progress: Progress,
) -> AnnualRisk:
    """``ground`` is as it was given, with any rasters."""
    for note in dict.fromkeys(pgv_notes([(each, 1.0) for each in model.ground_motion_models])):
        progress.info(note)
    lon, lat = residents.lon, residents.lat
    backarc = backarc_at(ground.backarc, lon, lat) if tell_backarc_apart(model.ground_motion_models) else False
    sites = Sites(lon, lat, replace(ground, vs30=vs30_at(ground.vs30, lon, lat), backarc=backarc))
    in_reach, *reaching = map(residents.mean, rates_of_reaching(model, sites, progress).T)
    class_rates = np.maximum(-np.diff(np.column_stack(reaching), append=0), 0)

    conditions = {
        EMPTY: residents.totals == 0,
        UNCOVERED: residents.covered < LEAST_COVERED,
        UNREACHED: in_reach == 0,
        BEYOND_GRID: residents.mean(is_beyond_grid(model.points, lon, lat)) > 1 - LEAST_COVERED,
        SCALED: residents.covered < WHOLE,
        OK: np.ones(len(in_reach), bool),
    }
    status = [list(conditions)[first] for first in np.argmax(list(conditions.values()), axis=0)]
    class_rates[conditions[EMPTY] | conditions[UNCOVERED] | conditions[UNREACHED]] = np.nan
    if np.isnan(class_rates).all() and conditions[UNREACHED].any():
        raise InputError("No source is in reach of any zone. Check that the sources and the zones are of one region.")
    note_zones_off_map(residents, progress)
    _warn_of_doubts(status, population.zones.feature_names(), residents.is_off_map, progress)
    as_used = replace(model, settings=replace(model.settings, periods=(PGA,), truncation=0))
    return AnnualRisk(as_used, ground, population, residents, fatality, class_rates, status)


def _warn_of_doubts(status: list[Message], names: list[str], is_off_map: Array, progress: Progress) -> None:
    for kind, warning in _DOUBTS.items():
        if doubtful := [name for name, each, is_off in zip(names, status, is_off_map) if each is kind and not is_off]:
            listed = ", ".join(doubtful[:5]) + ", \u2026" * (len(doubtful) > 5)
            progress.warn(LocalWarning(warning.template, count=len(doubtful), names=listed))
