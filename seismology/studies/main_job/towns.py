"""The main job's towns: their shaking, and which of them to name first."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.messages import Message, tr
from ...core.progress import Progress
from ...figures.legends import round_column
from ...geo.extent import Extent
from ...geo.geometry import Geometry
from ...geo.towns import Towns, default_towns
from ...ground_motion.imt import unit_of
from ...hazard.map_result import HazardRaster
from ...reports.page import Page
from ...risk.intensity import gives_intensity, intensity_class, intensity_words, mmi_from_motion
from ...tables.credits import CREDIT
from ...tables.fields import Column
from ...tables.layer import SIMULATED, Layer, Tabular

LISTED_TOWNS, LISTED_BANDS = 10, 4


def towns_on_map(given: Towns | None, simulated: bool, extent: Extent, progress: Progress) -> Towns:
    if given is None:
        return default_towns(simulated).within(extent)
    inside = given.within(extent)
    if not len(inside):
        progress.warn(
            Message("No town of {CITIES} lies on the map. Check their CRS, and that x and y are not swapped.")
        )
    elif len(inside) < len(given):
        progress.info(Message("Towns on the map: {inside:,} of {total:,}.", inside=len(inside), total=len(given)))
    return inside


def band_field(imt: str, years: float) -> str:
    """A band of the hazard map as the name of a field, such as pga_475."""
    return f"{imt}_{years:g}".lower().replace("(", "_").replace(")", "").replace(".", "_")


@dataclass(frozen=True)
class TownShaking(Tabular):
    """``motions`` is by band of the hazard map and town, in g (PGV in cm/s). It is NaN where the map has no value."""

    towns: Towns
    bands: list[tuple[str, float]]
    motions: Array
    simulated: bool = False

    @classmethod
    def of(cls, hazard: HazardRaster, towns: Towns) -> TownShaking:
        bands = hazard.plan.bands
        motions = hazard.sample(towns.lon, towns.lat) if len(towns) else np.empty((len(bands), 0))
        return cls(towns, bands, motions.astype(float), hazard.simulated)

    def mmi(self, band: int = 0) -> Array:
        """Each town's intensity. NaN if the band's measure gives none."""
        imt, _ = self.bands[band]
        return mmi_from_motion(self.motions[band], imt) if gives_intensity(imt) else np.full(len(self.towns), np.nan)

    def words(self, band: int = 0) -> list[str]:
        """Each town's intensity, such as "VIII (severe)". Blank where there is none."""
        return [intensity_words(mmi) for mmi in self.mmi(band)]

    def ranked(self) -> Array:
        """The rows of the towns that have a value: by class of intensity in the first band, and then by people.

        A class spans a factor of nearly two in motion, which is about as well as the map is known. So a village is not
        put above a city for a difference that means nothing. Where people or intensity are unknown, motion decides.
        """
        motion = self.motions[0]
        strength = intensity_class(self.mmi()) if gives_intensity(self.bands[0][0]) else motion
        order = np.lexsort((-motion, -np.nan_to_num(self.towns.population), -strength))
        return order[np.isfinite(motion[order])]

    def largest(self) -> Array:
        """The rows of the towns that have a value and a population, by people."""
        order = np.argsort(-self.towns.population, kind="stable")
        return order[np.isfinite(self.motions[0] + self.towns.population)[order]]

    def to_layer(self) -> Layer:
        """In the order of `ranked`, and then the towns without a value."""
        towns, ranked = self.towns, self.ranked()
        rank = np.zeros(len(towns), int)
        rank[ranked] = np.arange(len(ranked)) + 1
        people = np.ma.array(np.nan_to_num(towns.population).round().astype(int), mask=np.isnan(towns.population))
        columns = [
            Column("rank", np.ma.masked_equal(rank, 0), tr("Rank")),
            Column("name", towns.name, tr("Town")),
            Column("lon", towns.lon, tr("Longitude")),
            Column("lat", towns.lat, tr("Latitude")),
            Column("population", people, tr("Population")),
            *(column for band in range(len(self.bands)) for column in self._band_columns(band)),
        ]
        if towns.credit:
            columns.append(Column(CREDIT, np.full(len(towns), towns.credit, dtype=object), tr("Credit")))
        if self.simulated:
            columns.append(Column(SIMULATED, np.ones(len(towns), bool)))
        rows = np.concatenate([ranked, np.flatnonzero(rank == 0)])
        layer = Layer.of(columns, Geometry.of_points(towns.lon, towns.lat)).take(rows)
        layer.table.reset_index(drop=True, inplace=True)
        return layer

    def _band_columns(self, band: int) -> list[Column]:
        imt, years = self.bands[band]
        name = band_field(imt, years)
        motion = Column(name, self.motions[band].round(5), self._heading(band))
        if not gives_intensity(imt):
            return [motion]
        mmi_alias = tr("{imt}, {years:g} years: intensity (MMI)", imt=imt, years=years)
        words_alias = tr("{imt}, {years:g} years: intensity in words", imt=imt, years=years)
        return [
            motion,
            Column(f"{name}_mmi", self.mmi(band).round(2), mmi_alias),
            Column(f"{name}_shaking", np.array(self.words(band), dtype=object), words_alias),
        ]

    def _heading(self, band: int) -> str:
        imt, years = self.bands[band]
        return tr("{imt}, {years:g} years ({unit})", imt=imt, years=years, unit=unit_of(imt))

    def table(self, rows: Array) -> tuple[list[str], list[list[object]]]:
        """The heading and the rows of a report's table of some towns. A column that is unknown is left out."""
        columns: dict[str, list[object]] = {tr("Town"): list(self.towns.name[rows])}
        if np.isfinite(people := self.towns.population[rows]).any():
            columns[tr("People")] = ["" if np.isnan(count) else round(count) for count in people.tolist()]
        imt, years = self.bands[0]
        if gives_intensity(imt):
            heading = tr("Intensity, {years:g} years", years=years)
            columns[heading] = [intensity_words(mmi) for mmi in self.mmi()[rows]]
        for band, motions in enumerate(self.motions[:LISTED_BANDS]):
            columns[self._heading(band)] = list(round_column(motions[rows]))
        return list(columns), [list(row) for row in zip(*columns.values())]

    def describe(self, page: Page) -> None:
        """The towns most at risk, and the largest if those are others."""
        worst, largest = self.ranked()[:LISTED_TOWNS], self.largest()[:LISTED_TOWNS]
        if not len(worst):
            return
        page.heading(tr("Towns most at risk"))
        page.paragraph(
            tr(
                "Towns are ranked by class of intensity, and within a class by their people. The shaking is that of "
                "the map's pixel and ground: soft soil shakes harder than rock. towns.csv has every town."
            )
        )
        page.table(*self.table(worst))
        if not set(largest) <= set(worst):
            page.heading(tr("The largest towns"))
            page.table(*self.table(largest))
