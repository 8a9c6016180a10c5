"""Read a saved GeoPackage table with SQLite: that is quicker, and keeps what older QGIS drops of a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from qgis.core import QgsProviderRegistry

from ...seismology.core.progress import Progress
from ...seismology.io.geopackage import opened, quoted
from ...seismology.tables.layer import Row
from ..job import Job

_HEADER_BYTES = (8, 40, 56, 56, 72)
"""By the kind of bounding box that a geometry's flags announce."""
_EMPTY_FLAG = 16


def stored_rows(job: Job, name: str, fields: Sequence[str], chosen: Sequence[str]) -> Iterator[Row] | None:
    """None unless the parameter is a GeoPackage layer that is used whole and as it was saved."""
    layer = job.layer_behind(name)
    if hasattr(job.raw(name), "selectedFeaturesOnly") or layer is None or layer.providerType() != "ogr":
        return None
    place = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    is_filtered = layer.subsetString() or place.get("layerId") or "geometrytype=" in layer.source()
    if layer.storageType() != "GPKG" or layer.isEditable() or is_filtered:
        return None
    path = Path(place["path"])
    found = _plain_table(path, place.get("layerName") or "", fields)
    return found and _rows(path, found[0], [found[1], *chosen], job.progress)


def _plain_table(path: Path, table: str, fields: Sequence[str]) -> tuple[str, str] | None:
    """The name and geometry column of an ordinary table that has exactly these fields."""
    try:
        with opened(path, "ro") as database:
            tables = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
            table = table or (tables[0] if len(set(tables) - {"layer_styles"}) == 1 else "")
            query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?"
            geometry = database.execute(query, [table]).fetchone()
            is_key = dict(database.execute("SELECT name, pk FROM pragma_table_info(?)", [table]))
    except OSError:
        return None
    return (table, geometry[0]) if geometry and any(is_key.values()) and set(is_key) == {*fields, *geometry} else None


def _rows(path: Path, table: str, columns: Sequence[str], progress: Progress) -> Iterator[Row]:
    listed = ", ".join(map(quoted, columns))
    with opened(path, "ro") as database:
        cursor = database.execute(f"SELECT {listed} FROM {quoted(table)} ORDER BY rowid")  # nosec B608
        while batch := cursor.fetchmany(8192):
            progress.check()
            for blob, *values in batch:
                is_empty = not blob or blob[3] & _EMPTY_FLAG
                yield None if is_empty else blob[_HEADER_BYTES[blob[3] >> 1 & 7] :], values
