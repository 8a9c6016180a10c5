"""The bundled sample: a simulated Sumatra-like catalogue of twenty years, with geology, towns and districts."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..catalog.events import Catalog
from ..core.brief import Brief
from ..core.messages import Message
from ..core.progress import SILENT, Progress
from ..core.resources import RESOURCES
from ..figures.context import GEOLOGY
from ..figures.legends import Plain
from ..geo.geometry import Geometry
from ..io.reading import read_catalog
from ..tables.fields import Column, FieldType
from ..tables.layer import Layer

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

SAMPLE_CATALOG = RESOURCES / "sample" / "simulated_catalog.csv"
SAMPLE_GEOLOGY = {
    "faults": RESOURCES / "sample" / "schematic_faults.geojson",
    "subduction": RESOURCES / "sample" / "schematic_trench.geojson",
    "volcanoes": RESOURCES / "sample" / "schematic_volcanoes.geojson",
}
SAMPLE_PLACES = {
    "cities": RESOURCES / "sample" / "simulated_towns.geojson",
    "districts": RESOURCES / "sample" / "simulated_districts.geojson",
}
_KINDS = {"faults": "fault", "subduction": "subduction", "volcanoes": "volcano"}
_ALIASES = {
    "name": Message("Name"),
    "mechanism": Message("Mechanism"),
    "mmax": Message("Largest magnitude"),
    "slip_rate": Message("Slip rate (mm a year)"),
    "convergence_mm": Message("Convergence (mm a year)"),
    "population": Message("Population"),
    "simulated": Message("Simulated"),
}


@dataclass(frozen=True, repr=False)
class Sample(Brief):
    """Simulated events, the schematic geology that they were simulated about, and invented places with people."""

    catalog: Catalog

    @cached_property
    def faults(self) -> GeoDataFrame:
        return _geology_layer("faults").to_frame()

    @cached_property
    def subduction(self) -> GeoDataFrame:
        return _geology_layer("subduction").to_frame()

    @cached_property
    def volcanoes(self) -> GeoDataFrame:
        return _geology_layer("volcanoes").to_frame()

    @cached_property
    def cities(self) -> GeoDataFrame:
        return self.place_layers()["cities"].to_frame()

    @cached_property
    def districts(self) -> GeoDataFrame:
        return self.place_layers()["districts"].to_frame()

    @property
    def openquake_job(self) -> Path:
        """The job.ini of a small invented model."""
        return RESOURCES / "example_job" / "job.ini"

    def geology_layers(self) -> dict[str, Layer]:
        """The styled layers of "faults", "subduction" and "volcanoes"."""
        return {name: _geology_layer(name) for name in SAMPLE_GEOLOGY}

    def place_layers(self) -> dict[str, Layer]:
        """The layers of "cities" and "districts"."""
        return {name: _layer(path, Plain()) for name, path in SAMPLE_PLACES.items()}


def _geology_layer(name: str) -> Layer:
    _, style = GEOLOGY[_KINDS[name]]
    return _layer(SAMPLE_GEOLOGY[name], style)


def _layer(path: Path, style: Plain) -> Layer:
    """Read as plain JSON, so that loading the sample in QGIS needs no pyproj."""
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    columns = []
    for field in features[0]["properties"]:
        values = np.array([feature["properties"][field] for feature in features])
        columns.append(Column(field, values, _ALIASES[field]))
    short = {column.name: FieldType.SHORT_INTEGER for column in columns if column.field_type is FieldType.INTEGER}
    geometry = _geometry([feature["geometry"] for feature in features])
    return replace(Layer.of(columns, geometry, style), known_types=short)


def _geometry(shapes: list[dict[str, Any]]) -> Geometry:
    places = [np.array(shape["coordinates"], dtype=float) for shape in shapes]
    if shapes[0]["type"] == "Point":
        return Geometry.of_points(*np.transpose(places))
    if shapes[0]["type"] == "LineString":
        return Geometry.of_lines(places)
    return Geometry.of_outlines([rings[0] for rings in places])


def load_sample(progress: Progress = SILENT) -> Sample:
    """Read the simulated sample. Nothing in it was observed, so it says nothing about real hazard.

    Parameters
    ----------
    progress : Progress
        Silent by default, as the file is always the same.

    Returns
    -------
    Sample
        ``catalog`` holds the events. ``faults``, ``subduction``, ``volcanoes``, ``cities`` and ``districts`` are
        GeoDataFrames. ``openquake_job`` is the path of an invented job.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> len(sample.catalog), len(sample.subduction)
    (3969, 1)
    """
    catalog = read_catalog(SAMPLE_CATALOG, progress=progress)
    progress.report(1)
    return Sample(catalog)
