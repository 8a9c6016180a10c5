"""The people that one earthquake shakes, by zone and class of intensity, and the deaths among them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.ndimage import binary_dilation

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import Message, Numeral, number, tr
from ..core.progress import Progress
from ..figures.legends import SHAKING, Classes, Graduated
from ..geo.raster import Raster
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .country import check_country
from .intensity import NUMERALS
from .pager import CLASSES, FatalityModel, class_of
from .people import Population

DEATH_BREAKS = (0.5, 10, 100, 1000, 10_000)
SCENARIO_CAUTION = Message(
    "This is a scenario: its shaking is modelled, not recorded, and real tolls have often been above the range. If it "
    "was made for rock (Vs30 760 m/s), people on soil may suffer ten times the deaths."
)
"""From the replay of past earthquakes in docs/validation.md."""


@dataclass(frozen=True, repr=False)
class PeopleShaken(Brief, Tabular):
    """Each zone's people are in ``by_class`` (MMI 5 to 9), ``below`` those, or ``outside`` the map's data."""

    population: Population
    intensity: Raster
    model: FatalityModel
    by_class: Array
    below: Array
    outside: Array
    mmi_mean: Array
    """Over a zone's people on the map; NaN if it has none."""
    unzoned: float
    event: str = ""
    is_scenario: bool = False

    def _headline(self) -> dict[str, object]:
        return {"zones": len(self.below), "toll": str(self.toll_text)}

    @property
    def simulated(self) -> bool:
        return self.population.zones.simulated

    @property
    def people(self) -> Array:
        return self.by_class.sum(axis=1) + self.below + self.outside

    @property
    def deaths(self) -> Array:
        """The median toll of each zone."""
        return self.model.deaths(self.by_class)

    @property
    def toll(self) -> tuple[float, float, float]:
        """All deaths, and the low and high ends of their range."""
        deaths = float(self.deaths.sum())
        low, high = self.model.range_of(deaths)
        return deaths, float(low), float(high)

    @property
    def toll_text(self) -> Message:
        deaths, low, high = map(rounded_deaths, self.toll)
        if high == "0":
            return Message("under {value}", value=1)
        return Message("{deaths} (range {low} to {high})", deaths=deaths, low=low, high=high)

    def worst(self, count: int) -> Array:
        """The zones with the most deaths, among those with a person at MMI 5 or more."""
        order = np.argsort(-self.deaths, kind="stable")
        return order[self.by_class[order].sum(axis=1) >= 0.5][:count]

    def columns(self) -> list[Column]:
        low, high = self.model.range_of(self.deaths)
        labels = [tr("People at MMI {numeral}", numeral=class_name(mmi)) for mmi in CLASSES]
        return [
            Column("people_total", self.people, tr("All people")),
            Column("people_outside", self.outside, tr("People with no shaking data")),
            Column("people_below_5", self.below, tr("People below MMI V")),
            *(Column(f"people_mmi_{mmi}", self.by_class[:, at], labels[at]) for at, mmi in enumerate(CLASSES)),
            Column("mmi_mean", self.mmi_mean, tr("Mean MMI of the people")),
            Column("deaths", self.deaths, tr("Deaths from shaking, middle estimate")),
            Column("deaths_low", low, tr("Deaths, low end of the 80 % range")),
            Column("deaths_high", high, tr("Deaths, high end of the 80 % range")),
        ]

    def to_layer(self) -> Layer:
        factor = float(self.model.range_of(1.0)[1])
        title = tr("Deaths from shaking (range: {factor:.0f} times fewer to {factor:.0f} times more)", factor=factor)
        edges = ["1", *map(number, DEATH_BREAKS[1:])]
        between = [tr("{low} to {high}", low=low, high=high) for low, high in zip(edges, edges[1:])]
        names = [tr("under {value}", value=edges[0]), *between, tr("{value} and over", value=edges[-1])]
        classes = Classes(title, "", DEATH_BREAKS, SHAKING, names=names)
        style = Graduated("deaths", classes, tr("No shaking data"), count_field="mmi_mean")
        return self.population.zones.with_columns(self.columns()).styled(style)


def people_shaken(
    intensity: Raster, population: Population, model: FatalityModel, progress: Progress, **about: Any
) -> PeopleShaken:
    """``intensity`` has one band, of MMI. ``about`` gives the result's ``event`` and ``is_scenario``."""
    people = population.on(intensity.grid, progress)
    progress.report(1)
    mmi = intensity.values[0].ravel()[people.pixel]
    classes = class_of(mmi)
    mapped = people.by_zone(np.isfinite(mmi))
    if not mapped.any():
        raise InputError("Nobody in {ZONES} lives where {SHAKING} has data. Check the extent and CRS of both.")

    row, column = np.divmod(people.pixel, intensity.grid.columns)
    check_country(model.country, *intensity.grid.lonlat_at(row + 0.5, column + 0.5), people.count, progress)
    outside = people.outside + people.by_zone(np.isnan(mmi))
    _tell_of_outside(outside.sum(), intensity.values[0], progress)
    return PeopleShaken(
        population,
        intensity,
        model,
        by_class=np.column_stack([people.by_zone(classes == each) for each in CLASSES]),
        below=people.by_zone(classes < CLASSES[0]),
        outside=outside,
        mmi_mean=people.by_zone(np.nan_to_num(mmi)) / np.where(mapped > 0, mapped, np.nan),
        unzoned=people.unzoned,
        **about,
    )


def class_name(mmi: int) -> str:
    return NUMERALS[mmi - 1] + "+" * (mmi == CLASSES[-1])


def rounded_deaths(deaths: float) -> str:
    """To one figure, as the range spans a factor of ten or more."""
    return _grouped(float(f"{deaths:.1g}"))


def rounded_people(people: float) -> str:
    """To two figures."""
    return _grouped(float(f"{people:.2g}"))


def _grouped(count: float) -> str:
    return Numeral(f"{np.floor(count + 0.5):,.0f}".replace(",", "\u202f"))


def _tell_of_outside(count: float, mmi: Array, progress: Progress) -> None:
    """It is a warning if the data end where the shaking still counts."""
    if count < 0.5:
        return
    is_edge = binary_dilation(np.isnan(mmi), border_value=1) & np.isfinite(mmi)
    at_edge = int(class_of(mmi[is_edge].max()))
    if at_edge < CLASSES[0]:
        progress.info(Message("{count:,.0f} people live where {SHAKING} has no data.", count=count))
    else:
        progress.warn(
            Message(
                "The map of shaking ends where the intensity is still {numeral}, so the counts may be too low. "
                "{count:,.0f} people live where it has no data.",
                numeral=class_name(at_edge),
                count=count,
            )
        )
