"""Write a layer to a file, with its style."""

from __future__ import annotations

import csv
import os
import re
from pathlib import Path
from typing import Any

from ..core.errors import InputError
from ..core.progress import LOGGED, Progress
from ..figures.qml import vector_qml
from ..geo.projection import LONLAT
from ..tables.fields import Column, free_name
from ..tables.layer import Layer, as_layer
from .geopackage import add_table, table_name
from .read_back import writing
from .staging import staged

_FAMILIES = {"Point": "point", "Polygon|Surface|Triangle": "polygon", "String|Curve": "line"}
_FORMULA = re.compile(r"\s*[=@]|[\t\r]|\s*[-+](?![0-9.,]*(?:[eE][-+]?[0-9]+)?[ a-zA-Z]{0,5}$)")


def write_layer(result: Any, path: str | os.PathLike[str], progress: Progress = LOGGED) -> None:
    """Write a result that is a table. The file appears whole or not at all.

    Parameters
    ----------
    result : a result that has ``to_frame``, or a frame
    path : path
        A .gpkg file, which opens in QGIS with the plugin's style, or a .csv file. For any other format, use
        ``result.to_frame().to_file``.
    progress : Progress

    Examples
    --------
    >>> sr.write_layer(sr.load_sample().catalog, "events.gpkg")
    >>> len(sr.read_catalog("events.gpkg"))
    3969
    """
    with staged() as staging:
        save_layer(as_layer(result), staging.path_for(Path(path)), progress)


def save_layer(layer: Layer, path: Path, progress: Progress, table: str = "") -> None:
    """Write straight to a staged path. With ``table``, add one more layer to a GeoPackage."""
    for note in layer.notes:
        progress.info(note)
    check_layer_suffix(path)
    if path.suffix.lower() == ".gpkg":
        add_table(path, table or table_name(path.stem), layer, qml_of(layer), progress)
    else:
        _save_csv(layer, path, progress)


def check_layer_suffix(path: Path) -> None:
    if path.suffix.lower() not in (".gpkg", ".csv"):
        raise InputError(
            '"{name}" is not a kind of file that is written here. End it in .gpkg or .csv.', name=path.name
        )


def qml_of(layer: Layer) -> str:
    """The style and the fields' aliases, as QGIS reads them."""
    kind = "" if layer.geometry is None else layer.geometry.kind
    family = next((family for pattern, family in _FAMILIES.items() if re.search(pattern, kind)), None)
    return vector_qml(layer.style, family, layer.aliases)


def inert(cell: Any) -> Any:
    """Text that a spreadsheet would run gets an apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def with_lon_lat(points: Layer) -> Layer:
    """With two more fields, for formats that hold no geometry; unless it has a longitude already."""
    taken = {name.lower() for name in points.names}
    if {"lon", "longitude"} & taken:
        return points
    lon, lat = points.positions()
    return points.with_columns([Column("longitude", lon), Column(free_name("latitude", taken), lat)])


def _save_csv(layer: Layer, path: Path, progress: Progress) -> None:
    if layer.geometry is not None and layer.geometry.kind.startswith("Point"):
        layer = with_lon_lat(layer)
    elif layer.geometry is not None:
        shapes = layer.to_frame().geometry
        shapes = shapes if layer.geometry.projection is LONLAT else shapes.to_crs(LONLAT.code)
        layer = layer.with_columns([Column("WKT", shapes.map(lambda shape: shape and shape.wkt).to_numpy(object))])
    with writing(path), path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(inert, layer.names))
        writer.writerows(map(inert, values) for _, values in layer.rows(progress))
