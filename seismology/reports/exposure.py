"""The one-page brief on an earthquake's people and deaths, and its summary."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.messages import Message, tr
from ..figures.context import Backdrop
from ..figures.legends import Plain
from ..figures.maps import raster_map
from ..figures.paths import in_lonlat
from ..geo.earth import wrap_longitude
from ..geo.raster import Raster
from ..geo.shapes import Shapes
from ..risk.exposure import SCENARIO_CAUTION, PeopleShaken, class_name, rounded_deaths, rounded_people
from ..risk.intensity import FEELINGS, MMI_CLASSES, MMI_COLOURS
from ..risk.pager import CLASSES, RANGE_CHANCE
from .layout import style_sheet
from .page import Page

ALGORITHM = "exposure"
TITLE = Message("Earthquake impact estimate")
WORST_ZONES = 6
MAP_SIDE = 600
"""The most pixels that are drawn along a side."""
BORDERS = Plain("#555555", width_mm=0.15)

_LARGER_MAP = "@media print{img{max-height:120mm}}"
_SWATCHES = "".join(
    f".intensities th:nth-child({at}){{background:{MMI_COLOURS[mmi - 1]}}}" for at, mmi in enumerate(CLASSES, 2)
)


def describe(page: Page, found: PeopleShaken) -> None:
    page.css += style_sheet("one_sheet") + _LARGER_MAP + _SWATCHES
    page.has_contents = False
    if found.event:
        page.title = f"{tr(TITLE)}: {found.event}"
    page.heading(tr("Estimated deaths from shaking: {toll}", toll=found.toll_text))
    page.paragraph(
        tr("About {people} people are in strong shaking or worse.", people=rounded_people(found.by_class[:, 1:].sum())),
        "" if found.is_scenario else tr("The model gives the toll four chances in five of lying in its range."),
        tr("Tsunamis and landslides are not included."),
    )
    if found.is_scenario:
        page.notices.append(SCENARIO_CAUTION)
    worst = found.worst(WORST_ZONES)
    page.figure(_map(found, worst), tr("Intensity of shaking. Numbers mark the zones of the table below."))
    _people_table(page, found)
    if len(worst):
        _zone_table(page, found, worst)
    _basis(page, found)
    page.start_details()


def summary(found: PeopleShaken) -> dict[str, Any]:
    columns = found.columns()
    names = found.population.zones.feature_names()
    model = found.model
    return {
        "model": {"country": model.country, "theta": model.theta, "beta": model.beta, "spread": model.spread},
        "range_chance": RANGE_CHANCE,
        "totals": {column.name: column.values.sum() for column in columns if column.name != "mmi_mean"},
        "people_in_no_zone": found.unzoned,
        "zones": [{"name": name, **{each.name: each.values[at] for each in columns}} for at, name in enumerate(names)],
    }


def _people_table(page: Page, found: PeopleShaken) -> None:
    page.heading(tr("People by intensity (MMI)"))
    header = [tr("below V"), *(f"{class_name(mmi)} {tr(FEELINGS[mmi - 1])}" for mmi in CLASSES)]
    counts = [found.below.sum(), *found.by_class.sum(axis=0), found.outside.sum()]
    page.table([*header, tr("beyond the map")], [list(map(rounded_people, counts))], "intensities")


def _zone_table(page: Page, found: PeopleShaken, worst: Array) -> None:
    page.heading(tr("The worst zones"))
    names, deaths = found.population.zones.feature_names(), found.deaths
    rows = []
    for rank, zone in enumerate(worst, 1):
        low, high = (rounded_deaths(float(end)) for end in found.model.range_of(deaths[zone]))
        people = map(rounded_people, found.by_class[zone, 1:])
        span = tr("{low} to {high}", low=low, high=high) if high != "0" else tr("under {value}", value=1)
        rows.append([f"{rank}. {names[zone]}", *people, rounded_deaths(deaths[zone]), span])
    classes = [f"MMI {class_name(mmi)}" for mmi in CLASSES[1:]]
    page.table([tr("Zone"), *classes, tr("Deaths"), tr("Range")], rows)


def _basis(page: Page, found: PeopleShaken) -> None:
    population, model = found.population, found.model
    if isinstance(population.people, Raster):
        people = tr('People are from the raster "{name}".', name=population.source)
    else:
        people = tr('People are from the field "{name}", spread evenly over each zone.', name=population.source)
    page.paragraph(
        tr("These are estimates, not reports from the field."),
        tr("Deaths follow the empirical model of USGS PAGER for country {code}.", code=model.country),
        "" if model.is_own_fit else tr("Its curve was fitted to a group of countries."),
        tr("The range is that of the whole toll; a single zone is less sure."),
        people,
        tr("Another {people} live in no zone.", people=rounded_people(found.unzoned)) if found.unzoned >= 1 else "",
    )


def _map(found: PeopleShaken, worst: Array) -> Any:
    shown = _felt_part(found.intensity)
    figure = raster_map(shown.grid, shown.values[0], MMI_CLASSES, Backdrop(found.simulated), _borders(found), BORDERS)
    plot = figure.axes[0]
    frame = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.6}
    for rank, zone in enumerate(worst, 1):
        lon, lat = _label_place(found.population.shapes, zone)
        place = float(wrap_longitude(lon, float(np.mean(plot.get_xlim())))), lat
        plot.annotate(str(rank), place, ha="center", va="center", fontsize=9, bbox=frame, zorder=8)
    return figure


def _borders(found: PeopleShaken) -> Shapes:
    shapes = found.population.shapes
    return Shapes([shapes.items[zone] for zone in np.flatnonzero(np.isfinite(found.mmi_mean))], shapes.projection)


def _label_place(shapes: Shapes, zone: int) -> Array:
    largest = max(shapes.items[zone].outlines, key=lambda polygon: polygon.area)
    point = largest.representative_point() if largest.is_valid else largest.centroid
    return in_lonlat(shapes, np.array(point.coords))[0]


def _felt_part(intensity: Raster) -> Raster:
    """The window around the pixels of class 5 and up, thinned for drawing."""
    grid, mmi = intensity.grid, intensity.values[0]
    is_felt = mmi >= min(CLASSES[0] - 0.5, np.nanmax(mmi) - 1.5)
    rows, columns = (np.flatnonzero(is_felt.any(axis=axis)) for axis in (1, 0))
    margin = max(np.ptp(rows), np.ptp(columns)) // 8 + 2
    top, left = max(rows[0] - margin, 0), max(columns[0] - margin, 0)
    values = mmi[top : rows[-1] + margin + 1, left : columns[-1] + margin + 1]
    west, north = grid.west + left * grid.pixel_width, grid.north - top * grid.pixel_height
    window = replace(grid, west=west, north=north, rows=values.shape[0], columns=values.shape[1])
    step = -(-max(values.shape) // MAP_SIDE)
    return Raster(window.thinned(step), values[None, ::step, ::step], intensity.names)
