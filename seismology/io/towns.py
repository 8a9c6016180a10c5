"""A layer or a table of towns: points with names and, if it has them, their people."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..catalog.places import as_points
from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Assumption, Message, tr
from ..core.progress import Progress
from ..geo.earth import wrap_longitude
from ..geo.towns import Towns
from ..tables.credits import credits_of
from ..tables.field_values import numbers_of
from ..tables.layer import Layer
from .reading import geology_layer

NAME_FIELDS = (
    *("name", "nama", "city", "town", "kota", "city_name", "town_name", "nama_kota", "place", "place_name"),
    *("nama_tempat", "tempat", "namobj", "toponim", "ibukota", "village", "desa", "nama_desa", "name_en", "asciiname"),
)
PEOPLE_FIELDS = (
    *("population", "pop", "people", "total_population", "pop_total", "pop_max", "inhabitants"),
    *("penduduk", "jumlah_penduduk", "jml_penduduk", "populasi", "jiwa"),
)
MAX_TOWNS, MOST_PEOPLE, LONGEST_NAME, LISTED_ROWS = 250_000, 1e8, 100, 5
_YEAR_OR_UNIT = re.compile(r"(?i)[\s_(\[]*((19|20)\d\d|jiwa|orang|persons)[)\]]?\s*$")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*\s*")


def read_towns(given: Any, name_field: str | None, population_field: str | None, progress: Progress) -> Towns | None:
    """From {CITIES}, the largest first, or as they come if their people are not known. None if there are none."""
    if given is None and (name_field or population_field):
        raise InputError("{CITY_NAME_FIELD} and {CITY_POPULATION_FIELD} are for {CITIES}. Give those too.")
    layer = geology_layer(given, "{CITIES}", progress)
    if layer is None:
        return None
    with layer.blamed():
        if len(layer) > MAX_TOWNS:
            raise InputError("It is over the limit of {limit:,} features. Filter it.", limit=MAX_TOWNS)
    layer = as_points(layer, progress)
    with layer.blamed():
        lon, lat = layer.positions()
        names = _names(layer, name_field, progress)
        people = _people(layer, population_field, progress)
        rows = _usable_rows(layer, (names != "") & np.isfinite(lon + lat), progress)
    credit = tr("simulated") if layer.simulated else "; ".join(credits_of([layer]))
    towns = Towns(names, wrap_longitude(lon), lat, people, credit)
    return towns.take(rows[np.argsort(-people[rows], kind="stable")])


def _names(layer: Layer, chosen: str | None, progress: Progress) -> Array:
    field = layer.require(chosen) if chosen else layer.find(*NAME_FIELDS)
    if field is None:
        raise InputError(
            "No field is named as a town's name, among {fields}. Choose {CITY_NAME_FIELD}.",
            fields=", ".join(layer.names[:40]) or Message("no fields at all"),
        )
    names = [" ".join(_CONTROL.sub(" ", text).split()) for text in layer.texts(field)]
    if long := [row for row, name in enumerate(names, 1) if len(name) > LONGEST_NAME]:
        raise InputError(
            'In row {row}, "{name}" has over {limit} letters. Shorten it, or choose another {CITY_NAME_FIELD}.',
            row=long[0],
            name=field,
            limit=LONGEST_NAME,
        )
    if not chosen:
        progress.info(Assumption('The names of towns are read from the field "{name}".', name=field))
    return np.array(names, dtype=object)


def _people(layer: Layer, chosen: str | None, progress: Progress) -> Array:
    field = layer.require(chosen) if chosen else _people_field(layer)
    if field is None:
        progress.info(
            Assumption(
                "{layer} has no field that is named as a population, so towns are ranked by shaking alone, and "
                "labelled in the order of their rows. If it has one, choose {CITY_POPULATION_FIELD}.",
                layer=layer.label,
            )
        )
        return np.full(len(layer), np.nan)
    people = numbers_of(field, [_ungrouped(cell) for cell in layer.cells(field)])
    is_count = (people >= 0) & (people <= MOST_PEOPLE) & (people == np.round(people))
    if len(wrong := np.flatnonzero(~is_count & ~np.isnan(people))):
        raise InputError(
            'In row {row}, "{name}" is {value}. Give a whole number of people, with no marks between thousands, or '
            "leave it blank.",
            row=wrong[0] + 1,
            name=field,
            value=f"{people[wrong[0]]:.10g}",
        )
    if not chosen:
        progress.info(Assumption('The people of each town are read from the field "{name}".', name=field))
    return people


def _people_field(layer: Layer) -> str | None:
    """A usual name, or else one with a year or a unit after it, as in "Penduduk 2020". Of several, the latest."""
    usual = {name.replace("_", "") for name in PEOPLE_FIELDS}
    dated = [name for name in layer.names if re.sub(r"[\W_]", "", _YEAR_OR_UNIT.sub("", name)).lower() in usual]
    return layer.find(*PEOPLE_FIELDS) or max(dated, key=lambda name: re.findall(r"\d{4}", name), default=None)


def _ungrouped(cell: Any) -> Any:
    """People are whole, so "139.902" and "139,902" can only be grouped in thousands."""
    return re.sub("[.,]", "", cell) if isinstance(cell, str) and _THOUSANDS.fullmatch(cell) else cell


def _usable_rows(layer: Layer, is_whole: Array, progress: Progress) -> Array:
    if not is_whole.any():
        raise InputError("No row has both a name and a position. Check {CITY_NAME_FIELD}, or choose another layer.")
    lacking = [row + 1 for row in layer.filled_rows().tolist() if not is_whole[row]]
    if lacking:
        progress.warn(
            Message(
                "{layer}: rows without a name or a position are left out ({count:,} in all): {rows}. Fill them in.",
                layer=layer.label,
                count=len(lacking),
                rows=", ".join(map(str, lacking[:LISTED_ROWS])) + (", ..." if len(lacking) > LISTED_ROWS else ""),
            )
        )
    return np.flatnonzero(is_whole)
