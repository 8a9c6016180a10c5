"""Write GeoPackages directly with SQLite, to the OGC's standard, version 1.2.

That is several times faster than going feature by feature, and keeps the milliseconds of times, which older versions
of GDAL and QGIS drop. Table and field names are always quoted, and values are always bound.
"""

from __future__ import annotations

import json
import re
import sqlite3
import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from ..core.progress import Progress
from ..core.resources import RESOURCES
from ..geo.geometry import Geometry
from ..geo.projection import LONLAT, Projection
from ..tables.fields import FieldType, free_name
from ..tables.layer import Layer
from .read_back import not_written, writing

Database = sqlite3.Connection
CORE_KINDS = "GEOMETRY POINT LINESTRING POLYGON MULTIPOINT MULTILINESTRING MULTIPOLYGON GEOMETRYCOLLECTION".split()
FIRST_OWN_SRS_ID = 100_000
_RESERVED = r"gpkg|sqlite_|rtree_|(layer_styles|qgis_projects|ogr_empty_table|spatial_ref_sys|st_\w+_(columns|sys))$"
_STANDARD = "http://www.geopackage.org/spec120/"


def quoted(name: str) -> str:
    """A name as an identifier of SQL."""
    return '"' + name.replace('"', '""') + '"'


@contextmanager
def opened(path: Path, mode: str) -> Iterator[Database]:
    """A connection whose failures are `OSError`. ``mode`` is "ro", "rw" or "rwc"."""
    absolute = "/" + path.absolute().as_posix().removeprefix("/")  # with a slash before a drive letter too
    try:
        with closing(sqlite3.connect(f"file://{quote(absolute, safe='/:')}?mode={mode}", uri=True)) as database:
            database.text_factory = lambda data: data.decode("utf-8", "replace")
            yield database
    except sqlite3.Error as error:
        raise OSError(f"{path.name}: {error}") from None


def add_table(path: Path, name: str, layer: Layer, qml: str, progress: Progress) -> None:
    """Write one layer with its default style, into a new file or one that this function made."""
    is_new = not path.exists()
    with writing(path):
        with opened(path, "rwc") as database:
            database.execute("PRAGMA synchronous = OFF")  # the file is staged, and worthless unless the run ends
            database.execute("PRAGMA cache_size = -131072")  # in kB; an index that does not fit takes twice as long
            if is_new:
                database.executescript(standard_sql("tables"))
                _srs_id(database, LONLAT)
            write_table(database, name, layer, qml, progress)
            database.commit()
        with opened(path, "ro") as database:  # SQLite checks every write itself, and refuses a file that is cut short
            (last,) = database.execute(f"SELECT max(rowid) FROM {quoted(name)}").fetchone()  # nosec B608
    if (last or 0) != len(layer):
        raise not_written(path)


def table_name(stem: str) -> str:
    """A file's name, unless GDAL, QGIS, SQLite or the standard would take it for something else."""
    if not re.fullmatch(r"\w[^|\"]*", stem):
        stem = re.sub(r"\W+", "_", stem).strip("_") or "layer"
    return f"layer_{stem}" if is_reserved(stem) else stem


def is_reserved(name: str) -> bool:
    return re.match(_RESERVED, name, re.IGNORECASE) is not None


def write_table(database: Database, name: str, layer: Layer, qml: str, progress: Progress) -> None:
    """The rows, their index and their default style. The caller commits."""
    fields = _distinct(layer.names)
    taken = {field.lower() for field in fields}
    key, shape = free_name("fid", taken), free_name("geom", taken)
    declared = [f"{quoted(field)} {kind.value}" for field, kind in zip(fields, layer.field_types)]
    if layer.geometry is None:
        _create(database, name, key, declared)
        _insert_one(database, "gpkg_contents", table_name=name, data_type="attributes", identifier=name)
        _insert(database, name, fields, _cells(layer, None, progress))
    else:
        _create(database, name, key, [f"{quoted(shape)} {_kind(layer.geometry)[0]}", *declared])
        srs_id = _register(database, name, shape, layer.geometry)
        _insert(database, name, [*fields, shape], _cells(layer, srs_id, progress))
        _index(database, name, key, shape, layer.geometry, progress)
    column = "" if layer.geometry is None else shape
    place = {"f_table_catalog": "", "f_table_schema": "", "f_table_name": name, "f_geometry_column": column}
    style = {"styleName": name, "styleQML": qml, "useAsDefault": True, "description": "SeismoRisk"}
    _insert_one(database, "layer_styles", **place, **style)
    database.execute(  # after the layer, because other programs open the first table that is listed
        "INSERT OR IGNORE INTO gpkg_contents (table_name, data_type) VALUES ('layer_styles', 'attributes')"
    )


def standard_sql(name: str) -> str:
    return (RESOURCES / "geopackage" / f"{name}.txt").read_text(encoding="utf-8")


def _distinct(names: Sequence[str]) -> list[str]:
    """SQLite does not tell capitals from small letters."""
    fields: list[str] = []
    for name in names:
        fields.append(free_name(name, {field.lower() for field in fields}))
    return fields


def _create(database: Database, table: str, key: str, declared: list[str]) -> None:
    columns = ", ".join([f"{quoted(key)} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL", *declared])
    database.execute(f"CREATE TABLE {quoted(table)} ({columns})")


def _insert(database: Database, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    listed, marks = ", ".join(map(quoted, columns)), ", ".join("?" * len(columns))
    database.executemany(f"INSERT INTO {quoted(table)} ({listed}) VALUES ({marks})", rows)  # nosec B608


def _insert_one(database: Database, table: str, **values: Any) -> None:
    _insert(database, table, list(values), [list(values.values())])


def _cells(layer: Layer, srs_id: int | None, progress: Progress) -> Iterator[list[Any]]:
    header = struct.pack("<2sBBi", b"GP", 0, 1, srs_id or 0)
    texts = [at for at, kind in enumerate(layer.field_types) if kind is FieldType.TEXT]
    rows = layer.rows(progress)
    while batch := list(islice(rows, 8192)):
        nested = [at for at in texts if {list, dict} & {type(values[at]) for _, values in batch}]
        for wkb, values in batch:
            for at in nested:
                if isinstance(values[at], (list, dict)):
                    values[at] = json.dumps(values[at], default=str)
            if srs_id is not None:
                values.append(wkb and header + wkb)
            yield values


def _kind(geometry: Geometry) -> tuple[str, bool, bool]:
    """The standard's name for the kind of geometry, and whether it has heights and measures."""
    suffix = re.findall("(?:25D|Z?M?)$", geometry.kind)[0]
    return geometry.kind.removesuffix(suffix).upper(), "Z" in suffix or "25D" in suffix, "M" in suffix


def _register(database: Database, table: str, column: str, geometry: Geometry) -> int:
    srs_id = _srs_id(database, geometry.projection)
    boxes = geometry.bounds[np.isfinite(geometry.bounds).all(axis=1)]
    edges = [*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist()] if len(boxes) else []
    extent = dict(zip(("min_x", "min_y", "max_x", "max_y"), edges))
    _insert_one(
        database, "gpkg_contents", table_name=table, data_type="features", identifier=table, srs_id=srs_id, **extent
    )
    kind, has_z, has_m = _kind(geometry)
    place = {"table_name": table, "column_name": column}
    _insert_one(database, "gpkg_geometry_columns", **place, geometry_type_name=kind, srs_id=srs_id, z=has_z, m=has_m)
    if kind not in CORE_KINDS:
        _extend(database, place, f"gpkg_geom_{kind}", "#extension_geometry_types", "read-write")
    return srs_id


def _extend(database: Database, place: dict[str, str], name: str, section: str, scope: str) -> None:
    _insert_one(database, "gpkg_extensions", **place, extension_name=name, definition=_STANDARD + section, scope=scope)


def _srs_id(database: Database, projection: Projection) -> int:
    """The number of a coordinate system in this file, which gets it if it is new."""
    known = dict(database.execute("SELECT definition, srs_id FROM gpkg_spatial_ref_sys"))
    definition = projection.wkt1 or projection.wkt
    if definition in known:
        return int(known[definition])
    authority, _, code = projection.code.partition(":")
    query = "SELECT srs_id, upper(organization) || ':' || organization_coordsys_id FROM gpkg_spatial_ref_sys"
    codes = dict(database.execute(query))
    if authority == "EPSG" and codes.get(int(code)) == projection.code:
        return int(code)
    srs_id = int(code) if authority == "EPSG" and int(code) not in codes else max(FIRST_OWN_SRS_ID, max(codes) + 1)
    columns = {name for (name,) in database.execute("SELECT name FROM pragma_table_info('gpkg_spatial_ref_sys')")}
    _insert_one(
        database,
        "gpkg_spatial_ref_sys",
        srs_name=projection.code or "Undefined",
        srs_id=srs_id,
        organization=authority if code.isdigit() else "NONE",
        organization_coordsys_id=int(code) if code.isdigit() else srs_id,
        definition=definition,
        **dict.fromkeys(columns & {"definition_12_063"}, projection.wkt),  # an extension of other programs' files
    )
    return srs_id


def _index(database: Database, table: str, key: str, column: str, geometry: Geometry, progress: Progress) -> None:
    """An R-tree, and the triggers that keep it right when the layer is edited."""
    if ("ENABLE_RTREE",) not in database.execute("PRAGMA compile_options").fetchall():
        return  # the layer is whole without one, and only slower to draw
    tree = f"rtree_{table}_{column}"
    database.execute(f"CREATE VIRTUAL TABLE {quoted(tree)} USING rtree(id, minx, maxx, miny, maxy)")
    placed = np.flatnonzero(np.isfinite(geometry.bounds).all(axis=1))
    for rows in np.array_split(placed, len(placed) // 20_000 + 1):
        progress.check()
        boxes = zip((rows + 1).tolist(), *geometry.bounds[rows].T.tolist())
        _insert(database, tree, ("id", "minx", "miny", "maxx", "maxy"), boxes)
    names = {"table": quoted(table), "key": quoted(key), "shape": quoted(column), "tree": quoted(tree)}
    for suffix, trigger in re.findall(r"(?m)^(\w+): (.*(?:\n .*)*)", standard_sql("triggers")):
        database.execute(f"CREATE TRIGGER {quoted(f'{tree}_{suffix}')} {trigger.format(**names)}")
    _extend(
        database, {"table_name": table, "column_name": column}, "gpkg_rtree_index", "#extension_rtree", "write-only"
    )
