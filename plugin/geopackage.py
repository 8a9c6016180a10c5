"""Read and fill GeoPackage tables directly with SQLite.

That is several times faster than going feature by feature, and keeps the milliseconds and zones of times, which
older versions of QGIS drop. Table and field names are always quoted, and values are always bound.
"""

from __future__ import annotations

import json
import sqlite3
import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

from osgeo import ogr

from ..seismology.core.progress import Progress

Row = tuple["bytes | None", list[Any]]
"""A geometry as WKB, and plain Python values. Times are ISO text."""
_HEADER_BYTES = (8, 40, 56, 56, 72)
_EMPTY = 16


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _absolute(path: Path) -> str:
    """With a leading slash, also before a drive letter."""
    text = path.absolute().as_posix()
    return text if text.startswith("/") else f"/{text}"


@contextmanager
def _opened(path: Path, mode: str) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(f"file://{quote(_absolute(path), safe='/:')}?mode={mode}", uri=True)) as database:
            database.text_factory = lambda data: data.decode("utf-8", "replace")
            yield database
    except sqlite3.Error as error:
        raise OSError(f"{path.name}: {error}") from None


def _geometry_column(database: sqlite3.Connection, table: str) -> tuple[str, int] | None:
    query = "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?"
    return database.execute(query, [table]).fetchone()


@dataclass(frozen=True)
class StoredTable:
    path: Path
    name: str
    geometry: str

    @classmethod
    def find(cls, path: Path, name: str, fields: Sequence[str]) -> StoredTable | None:
        """None unless it is an ordinary table with geometry and exactly these fields."""
        try:
            with _opened(path, "ro") as database:
                tables = [row[0] for row in database.execute("SELECT table_name FROM gpkg_contents")]
                name = name or (tables[0] if len(set(tables) - {"layer_styles"}) == 1 else "")
                geometry = _geometry_column(database, name)
                columns = database.execute("SELECT name, pk FROM pragma_table_info(?)", [name]).fetchall()
        except OSError:
            return None
        if geometry and any(key for _, key in columns) and {column for column, _ in columns} == {*fields, geometry[0]}:
            return cls(path, name, geometry[0])
        return None

    def rows(self, fields: Sequence[str], progress: Progress) -> Iterator[Row]:
        listed = ", ".join(map(_quoted, [self.geometry, *fields]))
        with _opened(self.path, "ro") as database:
            cursor = database.execute(" ".join(["SELECT", listed, "FROM", _quoted(self.name), "ORDER BY rowid"]))
            while batch := cursor.fetchmany(8192):
                progress.check()
                for blob, *values in batch:
                    yield blob[_HEADER_BYTES[blob[3] >> 1 & 7] :] if blob and not blob[3] & _EMPTY else None, values


def fill_table(path: Path, name: str, fields: Sequence[str], rows: Iterable[Row], progress: Progress) -> None:
    """Fill an empty table that has no spatial index yet, and give it one."""
    with _opened(path, "rw") as database:
        database.execute("PRAGMA synchronous = OFF")  # the file is staged, and worthless unless the run ends
        geometry = _geometry_column(database, name)
        columns = [*fields, geometry[0]] if geometry else fields
        marks, header = (
            ", ".join("?" * len(columns)),
            struct.pack("<2sBBi", b"GP", 0, 1, geometry[1] if geometry else 0),
        )
        insert = " ".join(
            ["INSERT", "INTO", _quoted(name), f"({', '.join(map(_quoted, columns))})", f"VALUES ({marks})"]
        )
        cells = ([*values, wkb and header + wkb] if geometry else values for wkb, values in rows)
        while batch := list(islice(cells, 8192)):
            progress.check()
            nested = [at for at, column in enumerate(zip(*batch)) if {list, dict} & set(map(type, column))]
            for row, at in ((row, at) for at in nested for row in batch if row[at] is not None):
                row[at] = json.dumps(row[at], default=str)
            database.executemany(insert, batch)
        database.commit()
    if geometry:
        file, literals = ogr.Open(str(path), update=True), (text.replace("'", "''") for text in (name, geometry[0]))
        file.ExecuteSQL("PRAGMA cache_size = -131072")  # in kB; a large index that does not fit takes twice as long
        file.ReleaseResultSet(file.ExecuteSQL("SELECT CreateSpatialIndex('{}', '{}')".format(*literals)))
        file.GetLayerByName(name).GetExtent()  # stores it
