"""Replace tables in a GeoPackage that holds others too. It may be open, so a transaction takes the place of staging."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from ..core.errors import InputError
from ..core.progress import Progress
from ..tables.layer import Layer
from .geopackage import Database, is_reserved, opened, quoted, standard_sql, write_table
from .layers import qml_of
from .read_back import check_room, writing

_MENTIONING = (
    "gpkg_metadata_reference gpkg_data_columns gpkg_extensions gpkg_ogr_contents gpkg_geometry_columns".split()
)


class Table(NamedTuple):
    path: Path
    name: str
    layer: Layer


def check_table_name(name: str) -> None:
    if is_reserved(name):
        raise InputError('A GeoPackage keeps the name "{name}" for its own use. Give the table another.', name=name)


def replace_tables(tables: Sequence[Table], progress: Progress) -> None:
    """No file changes until every table is written."""
    with ExitStack() as stack:
        databases: dict[Path, Database] = {}
        for path, name, layer in tables:
            if (file := path.resolve()) not in databases:
                check_room(file)  # past a limit on its size, SQLite could not even roll back
                stack.enter_context(writing(file))
                databases[file] = stack.enter_context(opened(file, "rw"))
                _begin(databases[file], file)
            _drop(databases[file], name)
            write_table(databases[file], name, layer, qml_of(layer), progress)
        for database in databases.values():
            database.commit()
            _leave_wal_mode(database)


def _leave_wal_mode(database: Database) -> None:
    """In that mode a file cannot be opened from a read-only folder. A program that has it open prevents the change."""
    with suppress(sqlite3.OperationalError):
        database.execute("PRAGMA busy_timeout = 0")
        database.execute("PRAGMA journal_mode = DELETE")


def _begin(database: Database, path: Path) -> None:
    """The standard lets a file lack some of the tables that a layer needs."""
    try:
        is_geopackage = "gpkg_contents" in _tables(database)
    except sqlite3.OperationalError:  # it is locked, or cannot be read
        raise
    except sqlite3.DatabaseError:
        is_geopackage = False
    if not is_geopackage:
        raise InputError('"{name}" is not a GeoPackage, so no table can be added. Choose another file.', name=path.name)
    database.execute("BEGIN IMMEDIATE")
    for definition in re.findall("CREATE TABLE ([^;]*)", standard_sql("tables")):
        database.execute(f"CREATE TABLE IF NOT EXISTS {definition}")


def _tables(database: Database) -> set[str]:
    return {name.lower() for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}


def _drop(database: Database, table: str) -> None:
    """With its index and every mention of it. Styles that the user saved for it stay, but not as its default."""
    its_rows = "WHERE table_name = ? COLLATE NOCASE"
    for (kind,) in database.execute(f"SELECT data_type FROM gpkg_contents {its_rows}", [table]).fetchall():  # nosec B608
        if kind not in ("features", "attributes", "aspatial"):
            raise InputError('The GeoPackage has a raster named "{name}". Give the table another name.', name=table)
    query = f"SELECT column_name FROM gpkg_geometry_columns {its_rows}"  # nosec B608
    indexes = [f"rtree_{table}_{column}" for (column,) in database.execute(query, [table])]
    for name in (table, *indexes):
        database.execute(f"DROP TABLE IF EXISTS {quoted(name)}")
    present = _tables(database)
    for listing in (*(name for name in _MENTIONING if name in present), "gpkg_contents"):
        database.execute(f"DELETE FROM {listing} {its_rows}", [table])  # nosec B608
    database.execute("DELETE FROM layer_styles WHERE f_table_name = ? AND description = 'SeismoRisk'", [table])
    database.execute("UPDATE layer_styles SET useAsDefault = 0 WHERE f_table_name = ?", [table])
