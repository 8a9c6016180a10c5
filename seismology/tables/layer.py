"""A table with its geometry and style: what is read from a file, a frame or QGIS, and what is written back."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.effects import LocalWarning
from ..core.errors import InputError, blaming
from ..core.messages import Message
from ..core.parallel import slices
from ..core.progress import LOGGED, SILENT, Progress
from ..figures.context import Backdrop
from ..figures.legends import VectorStyle
from ..geo.geometry import Geometry, geo_frame
from ..geo.shapes import Shapes
from .field_values import numbers_of
from .fields import Column, FieldType, cells_of, free_name, type_of
from .layer_map import styled_points, styled_shapes

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_FEATURES = 5_000_000
SIMULATED = "simulated"
"""A layer with a field of this name is marked as simulated on every map and report."""
NAME_FIELDS = ("name", "nama", "province", "provinsi", "kabupaten", "city", "kota", "cell_id", "site_id", "id")
_USUAL_UNIT = re.compile(r"(?i)[(\[]\s*(km|mw|utc|m/(s|sec|dt|detik)|(1?/|per )\s*(yr?|year|th|tahun))\s*[)\]]\s*$")
"""Only the units in which fields are read anyway: "distance (m)" must not pass for "distance"."""
Row = tuple["bytes | None", list[Any]]
"""A geometry as WKB, and plain Python values."""


@dataclass(frozen=True, repr=False)
class Layer(Brief):
    """A GeoDataFrame in two parts, so that shapely objects are made only when they are needed.

    ``name`` is that of the file or QGIS layer, and ``given_as`` the parameter that brought it; errors cite both.
    ``roles`` holds the fields that the user chose, such as {"mag": "size"}. ``notes`` are said when it is written.
    ``checked`` marks events that the importer has just searched for strays, so that its warnings are not repeated.
    ``given_rows`` has each row's number in the user's layer, where this is only a part of it.
    """

    table: DataFrame
    geometry: Geometry | None = None
    name: str = ""
    given_as: str = ""
    style: VectorStyle | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)
    known_types: Mapping[str, FieldType] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    checked: bool = False
    given_rows: tuple[int, ...] = ()

    @classmethod
    def of(cls, columns: Sequence[Column], geometry: Geometry | None = None, style: VectorStyle | None = None) -> Layer:
        """A new layer of results."""
        from pandas import DataFrame

        empty = DataFrame(index=range(len(columns[0].values)))
        return cls(empty, geometry, style=style).with_columns(columns)

    @classmethod
    def of_frame(cls, frame: Any) -> Layer:
        """From a DataFrame, a GeoDataFrame or a GeoSeries, which is not changed."""
        from pandas import DataFrame

        if not hasattr(frame, "total_bounds"):
            return cls(DataFrame(frame))
        series = frame.geometry
        table = DataFrame(frame.drop(columns=series.name)) if frame.ndim == 2 else DataFrame(index=frame.index)
        return cls(table, Geometry.of_series(series))

    def __len__(self) -> int:
        return len(self.table)

    def _headline(self) -> dict[str, object]:
        return {"rows": len(self), "fields": self.names}

    # What it is called, and its fields

    @property
    def label(self) -> Message:
        return label_of(self.name, self.given_as)

    @property
    def row_numbers(self) -> Sequence[int]:
        """As the user would count them, from 1."""
        return self.given_rows or range(1, len(self) + 1)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this layer in any error, and give the error's ``row`` as the user would count it."""
        with blaming(self.label):
            try:
                yield
            except InputError as error:
                values = error.message.values
                if not (self.given_rows and "row" in values):
                    raise
                row = self.given_rows[values["row"] - 1]
                raise type(error)(error.message.template, **{**values, "row": row}) from None

    @cached_property
    def names(self) -> list[str]:
        return [str(name) for name in self.table.columns]

    @cached_property
    def field_types(self) -> list[FieldType]:
        return [self.known_types.get(name) or type_of(self.table.iloc[:, at]) for at, name in enumerate(self.names)]

    @property
    def simulated(self) -> bool:
        return self.find(SIMULATED) is not None

    def find(self, *names: str) -> str | None:
        """The first field with one of these names, whatever its case, spaces, underscores or usual unit."""
        if names[0] in self.names:
            return names[0]
        by_key = {_key(_USUAL_UNIT.sub("", name)): name for name in reversed(self.names)}
        by_key.update({_key(name): name for name in reversed(self.names)})
        return next((by_key[_key(name)] for name in names if _key(name) in by_key), None)

    def require(self, *names: str) -> str:
        found = self.find(*names)
        if found is None:
            fields = ", ".join(self.names) or "geometry"
            raise InputError('It has no field "{name}", only {fields}. Add one.', name=names[0], fields=fields)
        return found

    # Reading

    def cells(self, name: str) -> list[Any]:
        return cells_of(self.table.iloc[:, self.names.index(name)])

    def texts(self, name: str) -> list[str]:
        return ["" if cell is None else str(cell) for cell in self.cells(name)]

    def numbers(self, name: str) -> Array:
        """A field as numbers, NaN where blank. They may be held as text."""
        return numbers_of(name, self.cells(name))

    def filled_rows(self) -> Array:
        """The rows that have a geometry, or any value but a dash."""
        blank = np.arange(len(self)) if self.geometry is None else np.flatnonzero(np.isnan(self.geometry.bounds[:, 0]))
        for at in range(len(self.names)):
            cells = cells_of(self.table.iloc[blank, at])
            blank = blank[np.array([cell is None or str(cell).strip() in ("", "-") for cell in cells], dtype=bool)]
        return np.setdiff1d(np.arange(len(self)), blank if self.names else [])

    def feature_names(self) -> list[str]:
        """What to call each feature in a report: its name if it has one, else its row."""
        found = self.find(*NAME_FIELDS) or next((name for name in self.names if "name" in name.lower()), None)
        names = [""] * len(self) if found is None else self.texts(found)
        return [name or str(row) for row, name in zip(self.row_numbers, names)]

    def positions(self) -> tuple[Array, Array]:
        """The longitude and latitude of points; NaN where there is none."""
        if self.geometry is None:
            raise InputError("It has no geometry. Choose a layer that has some, or leave it out.")
        x, y = self.geometry.xy()
        lon, lat = self.geometry.projection.to_lonlat(x, y)
        on_earth = (np.abs(lat) <= 90) & (np.abs(lon) <= 540)
        if len(wrong := np.flatnonzero(np.isfinite(x + y) & ~on_earth)):
            raise InputError(
                "Row {row} lies at x {x:g}, y {y:g}, which does not fit the CRS. "
                "Set the CRS that the coordinates are really in, and check that x and y are not swapped.",
                row=wrong[0] + 1,
                x=x[wrong[0]],
                y=y[wrong[0]],
            )
        return lon, lat

    def shapes(self, progress: Progress = SILENT) -> Shapes:
        """One shape for each feature. Errors name the layer."""
        if empty := sum(not shape.parts for shape in self._shapes.items):
            progress.warn(LocalWarning("{layer}: {count:,} features have no geometry.", layer=self.label, count=empty))
        return self._shapes

    def polygons(self, progress: Progress = SILENT) -> Shapes:
        shapes = self.shapes(progress)
        if not any(shape.polygons for shape in shapes.items):
            with self.blamed():
                raise InputError("It has no polygons. Choose a polygon layer.")
        return shapes

    @cached_property
    def _shapes(self) -> Shapes:
        with self.blamed():
            shapes = Shapes([]) if self.geometry is None else Shapes.of(self.geometry.series, self.geometry.projection)
            if not any(shape.parts for shape in shapes.items):
                raise InputError("It has no geometry. Choose a layer that has some, or leave it out.")
            shapes.check()
        return shapes

    def rows(self, progress: Progress = SILENT) -> Iterator[Row]:
        """Each feature, as a file holds it."""
        for part in slices(len(self), 16_384):
            progress.check()
            chunk = self.table.iloc[part]
            columns = [cells_of(chunk.iloc[:, at]) for at in range(len(self.names))]
            shapes = [None] * len(chunk) if self.geometry is None else self.geometry.wkb[part]
            for shape, *values in zip(shapes, *columns):
                yield shape, values

    # New layers from this one

    def take(self, rows: Array) -> Layer:
        """Some rows by position, which may repeat."""
        given_rows = tuple(np.array(self.given_rows)[rows].tolist()) if self.given_rows else ()
        geometry = self.geometry and self.geometry.take(rows)
        return replace(self, table=self.table.iloc[rows], geometry=geometry, given_rows=given_rows)

    def part(self, rows: Array) -> Layer:
        """`take`, for rows that messages must still call by their numbers in the whole."""
        return replace(self, given_rows=tuple(self.row_numbers)).take(rows)

    def placed(self, lon: Array, lat: Array) -> Layer:
        """A table becomes points; a layer that has geometry keeps it."""
        return replace(self, geometry=self.geometry or Geometry.of_points(lon, lat))

    def styled(self, style: VectorStyle | None) -> Layer:
        return replace(self, style=style)

    def with_roles(self, roles: Mapping[str, str]) -> Layer:
        return replace(self, roles=roles)

    def with_columns(self, columns: Sequence[Column]) -> Layer:
        """With more fields. One that already has the name of a new one is kept under another name."""
        import pandas

        new = {column.name.lower() for column in columns}
        taken = new | {name.lower() for name in self.names}
        renamed = {}
        for name in self.names:
            if name.lower() in new:
                renamed[name] = free_name(name, taken)
                taken.add(renamed[name].lower())
        notes = [Message('The input field "{old}" is kept as "{new}".', old=old, new=renamed[old]) for old in renamed]

        added = pandas.DataFrame({column.name: column.to_series() for column in columns}, index=range(len(self)))
        table = pandas.concat([self.table.rename(columns=renamed).reset_index(drop=True), added], axis=1)
        aliases = {renamed.get(name, name): alias for name, alias in self.aliases.items()}
        types = {renamed.get(name, name): kind for name, kind in self.known_types.items()}
        return replace(
            self,
            table=table.set_index(self.table.index),
            aliases={**aliases, **{column.name: column.alias for column in columns}},
            known_types={**types, **{column.name: column.field_type for column in columns}},
            notes=(*self.notes, *notes),
        )

    def to_frame(self) -> Any:
        """A GeoDataFrame, or a DataFrame if there is no geometry."""
        for note in self.notes:
            LOGGED.info(note)
        return self.table.copy() if self.geometry is None else geo_frame(self.table, self.geometry)

    def plot(self, simulated: bool = False) -> Any:
        """A map in the layer's style, as a matplotlib figure."""
        if self.geometry is None:
            raise InputError("This result is a table with no places, so it has no map. Use to_frame().")
        backdrop = Backdrop(simulated or self.simulated)
        if not self.geometry.kind.startswith("Point"):
            return styled_shapes(self.shapes(), self.style, self.numbers, self.cells, backdrop)
        layer = self
        for name, value in getattr(self.style, "subset", {}).items():
            layer = layer.take(np.flatnonzero([cell == value for cell in layer.cells(name)]))
        return styled_points(*layer.positions(), self.style, layer.numbers, backdrop)


class Tabular:
    """A result that is a table. It makes the layer, and the plugin, the command and notebooks all get that one."""

    def to_layer(self) -> Layer:
        raise NotImplementedError

    def to_frame(self) -> Any:
        """A GeoDataFrame, or a DataFrame where there are no places. The input's own columns are kept."""
        return self.to_layer().to_frame()

    def plot(self) -> Any:
        """A map, as a matplotlib figure."""
        return self.to_layer().plot(getattr(self, "simulated", False))


def label_of(name: str, given_as: str) -> Message:
    """How messages cite a layer. A frame has no name, and is known by its keyword."""
    if name and given_as:
        return Message('Layer "{name}" ({parameter})', name=name, parameter=Message(given_as))
    if name:
        return Message('Layer "{name}"', name=name)
    return Message(given_as) if given_as else Message("The table")


def as_layer(features: Any, given_as: str = "") -> Layer:
    """From a layer, a result or a frame. ``given_as`` is the parameter's template, such as "{ZONES}"."""
    if isinstance(features, Layer):
        return features if features.given_as else replace(features, given_as=given_as)
    if hasattr(features, "to_layer"):
        return as_layer(features.to_layer(), given_as)
    with blaming(label_of("", given_as)):
        if not (hasattr(features, "iloc") or hasattr(features, "to_frame")):
            raise InputError("It is a {kind}. Give a DataFrame or a GeoDataFrame.", kind=type(features).__name__)
        layer = Layer.of_frame(features if hasattr(features, "iloc") else features.to_frame())
    return replace(layer, given_as=given_as)


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
