"""The hazard map in plain words, for a reader who is no seismologist."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...catalog.regimes import Regime
from ...core.arrays import Array
from ...core.messages import Message, joined, number, tr
from ...figures.land import is_on_land
from ...geo.earth import wrap_longitude
from ...geo.raster import Raster
from ...ground_motion.imt import unit_of
from ...hazard.ground import ROCK_VS30
from ...hazard.map_spread import RULERS
from ...reports.page import Page
from ...risk.annual import AnnualRisk, rough
from ...risk.intensity import gives_intensity, intensity_class, intensity_words, mmi_from_motion
from .analysis import Analysis

MOST_PIXELS = 10_000
"""The figures are of an even sample of the map's pixels."""
FEWEST_ON_LAND = 20
"""With fewer pixels on land, the figures are of the whole map."""
NAMED_PLACES, LISTED_DISTRICTS = 3, 5
DAMAGE = {
    6: Message("At VI, things fall from shelves and plaster cracks."),
    7: Message("At VII, poorly built houses are badly damaged."),
    8: Message("At VIII, ordinary buildings are damaged, and poorly built ones may collapse."),
    9: Message("From IX up, many ordinary buildings collapse, and well-built ones are damaged."),
}
"""By class of the Modified Mercalli scale."""
SOURCE_WORDS = {
    "crust points": Message("shallow earthquakes in the crust"),
    "stable": Message("rare earthquakes in stable crust"),
    "crust faults": Message("earthquakes on the mapped faults"),
    "interface": Message("earthquakes on the megathrust, where one plate slides under another"),
    "slab": Message("deep earthquakes in the sinking plate"),
}
"""The kinds of `RULERS`, in plain words."""


class _Pixels(NamedTuple):
    """Some that have a value in the first band, with their ``shares`` of the area."""

    rows: Array
    columns: Array
    shares: Array
    on_land: bool

    def of(self, raster: Raster) -> Array:
        return np.asarray(raster.values[0][self.rows, self.columns], dtype=float)

    def quantiles(self, values: Array, levels: list[float]) -> Array:
        order = np.argsort(values)
        return values[order][np.searchsorted(np.cumsum(self.shares[order]), levels)]


def percent_in_50(return_period: float) -> float:
    """The chance of at least one exceedance in 50 years, to two digits."""
    return float(f"{-100 * np.expm1(-50 / return_period):.2g}")


def subtitle(found: Analysis) -> str:
    first, last = (np.datetime_as_string(end(found.record.events.time), "Y") for end in (np.min, np.max))
    words = {"count": len(found.record.events), "first": str(first), "last": str(last)}
    return tr("How hard the ground may shake, from {count:,} earthquakes of {first} to {last}.", **words)


def in_brief(found: Analysis) -> dict[str, list[str]]:
    """Four questions about the first band of the hazard map, each with its answer."""
    pixels = _pixels(found.hazard.motions)
    if not (pixels.of(found.hazard.motions) > 0).any():
        nothing = tr("The map shows no shaking this often. That does not make the area safe: read the warnings.")
        return {tr("How hard"): [nothing], tr("What it is not"): _what_it_is_not(found)}
    return {
        tr("How hard"): _how_hard(found, pixels),
        tr("Where"): [*_places(found, pixels), _main_source(found, pixels)],
        tr("How sure"): _how_sure(found, pixels),
        tr("What it is not"): _what_it_is_not(found),
    }


def describe_worst_districts(page: Page, risk: AnnualRisk) -> None:
    names = risk.population.zones.feature_names()
    deaths, per_million = risk.deaths_per_year, risk.deaths_per_million
    rows = [
        [names[row], risk.people[row], rough(deaths[row]), risk.range_text(deaths[row]), rough(per_million[row])]
        for row in _deadliest(risk)[:LISTED_DISTRICTS]
    ]
    if rows:
        page.heading(tr("Districts most at risk"))
        page.paragraph(tr("By the deaths to expect from shaking, as an average over centuries."))
        page.table([tr("District"), tr("People"), tr("Deaths a year"), tr("Range"), tr("Per million")], rows)


def _deadliest(risk: AnnualRisk) -> Array:
    order = np.argsort(-risk.deaths_per_year, kind="stable")
    return order[risk.deaths_per_year[order] > 0]


def _pixels(motions: Raster) -> _Pixels:
    rows, columns = np.nonzero(np.isfinite(motions.values[0]))
    if len(rows) > MOST_PIXELS:
        chosen = np.linspace(0, len(rows) - 1, MOST_PIXELS).astype(int)
        rows, columns = rows[chosen], columns[chosen]
    is_land = is_on_land(*motions.grid.lonlat_at(rows + 0.5, columns + 0.5), motions.grid.extent)
    if on_land := bool(is_land.sum() >= FEWEST_ON_LAND):
        rows, columns = rows[is_land], columns[is_land]
    areas = np.nan_to_num(motions.grid.areas_km2()[rows, columns])
    return _Pixels(rows, columns, areas / areas.sum(), on_land)


def _area(pixels: _Pixels) -> str:
    return tr("the land") if pixels.on_land else tr("the map")


def _motion(value: float, imt: str) -> str:
    return f"{rough(value)}\u00a0{unit_of(imt)}"


def _how_hard(found: Analysis, pixels: _Pixels) -> list[str]:
    imt, years = found.hazard.plan.bands[0]
    low, high = pixels.quantiles(pixels.of(found.hazard.motions), [0.05, 0.95])
    ends = {"low": _motion(low, imt), "high": _motion(high, imt)}
    sentences = [
        tr(
            "The map shows the shaking that a place has a {chance:g} % chance of exceeding in 50 years, or about "
            "once in {years:g} years.",
            chance=percent_in_50(years),
            years=years,
        ),
        tr("On nine tenths of {area} it is {low} to {high} ({imt}).", area=_area(pixels), imt=imt, **ends),
    ]
    if gives_intensity(imt):
        least, most = intensity_class(mmi_from_motion([low, high], imt))
        if least == most:
            sentences.append(tr("That is intensity {most}.", most=intensity_words(most)))
        else:
            words = {"least": intensity_words(least), "most": intensity_words(most)}
            sentences.append(tr("That is intensity {least} to {most}.", **words))
        sentences.append(DAMAGE.get(min(int(most), max(DAMAGE)), ""))
    return sentences


def _places(found: Analysis, pixels: _Pixels) -> list[str]:
    imt, _ = found.hazard.plan.bands[0]
    shaking, sentences = found.town_shaking, []
    if len(ranked := shaking.ranked()):
        sentences.append(tr("Towns most at risk: {names}.", names=joined(found.towns.name[ranked[:NAMED_PLACES]])))
        for row in shaking.largest()[:1]:
            motion = _motion(shaking.motions[0, row], imt)
            if gives_intensity(imt):
                motion = tr("{motion}, or intensity {words}", motion=motion, words=shaking.words()[row])
            sentences.append(tr("The largest town, {name}, has {motion}.", name=found.towns.name[row], motion=motion))
    else:
        at = pixels.of(found.hazard.motions).argmax()
        lon, lat = found.hazard.motions.grid.lonlat_at(pixels.rows[[at]] + 0.5, pixels.columns[[at]] + 0.5)
        words = {"area": _area(pixels), "lon": wrap_longitude(lon)[0], "lat": lat[0]}
        sentences.append(tr("On {area}, it is strongest near longitude {lon:.1f}, latitude {lat:.1f}.", **words))
    if found.deaths is not None and len(deadliest := _deadliest(found.deaths)):
        name = found.deaths.population.zones.feature_names()[deadliest[0]]
        sentences.append(tr("The most deaths are expected in {name}.", name=name))
    return sentences


def _main_source(found: Analysis, pixels: _Pixels) -> str:
    kinds = np.nan_to_num(pixels.of(found.spread.ruling)).astype(int)
    shares = np.bincount(kinds, pixels.shares, len(RULERS) + 1)[1:]
    if not shares.any():
        return ""
    words = {"percent": 100 * shares.max(), "area": _area(pixels), "kind": SOURCE_WORDS[list(RULERS)[shares.argmax()]]}
    return tr("On {percent:.0f} % of {area}, such shaking comes most often from {kind}.", **words)


def _how_sure(found: Analysis, pixels: _Pixels) -> list[str]:
    mean = pixels.of(found.hazard.motions)
    shaken = mean > 0
    low, high = (np.median(pixels.of(end)[shaken] / mean[shaken]) for end in (found.spread.low, found.spread.high))
    sentences = [
        tr(
            "At a typical place, the true figure may well be {low:.1f} to {high:.1f} times the map's, and can lie "
            "beyond that.",
            low=low,
            high=high,
        ),
        tr(
            "The catalogue has {years} years of observation, so it may lack the rarest earthquakes.",
            years=number(found.record.observation.years, ".0f" if found.record.observation.years >= 10 else ".2g"),
        ),
    ]
    if any(fault.regime in (Regime.CRUST, Regime.STABLE) for fault in found.hazard.plan.model.faults):
        sentences.append(tr("Near a fault that is not mapped, or has no known rate, the map may be too low."))
    else:
        sentences.append(tr("No fault of the crust is among the sources, so the map may be too low near one."))
    if disagreeing := sum(row.disagrees for row in found.checks.counts):
        words = {"failed": disagreeing, "checks": len(found.checks.counts)}
        sentences.append(tr("The model disagrees with the catalogue in {failed} of {checks} checks.", **words))
    return sentences


def _what_it_is_not(found: Analysis) -> list[str]:
    vs30 = found.hazard.plan.vs30
    if isinstance(vs30, Raster):
        ground = tr("It follows the given map of the ground, but a single site can differ.")
    elif vs30 >= ROCK_VS30:
        ground = tr("It is for rock: the soft soil under many towns usually shakes harder.")
    else:
        ground = tr("It takes the same ground everywhere (Vs30 {vs30:g} m/s), and real ground differs.", vs30=vs30)
    return [
        tr("It does not say when an earthquake will come, and is not the map of a building code."),
        ground,
        tr("It leaves out tsunamis, landslides and liquefaction."),
    ]
