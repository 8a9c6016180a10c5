"""What public functions take as a layer or a catalogue: a path, a frame, or an earlier result."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..catalog.events import Catalog
from ..catalog.from_table import TIME_AND_MAG, as_catalog
from ..catalog.interpret import Hints
from ..catalog.places import as_points
from ..core.errors import InputError, blaming
from ..core.input_files import InputFile
from ..core.messages import Assumption, Message
from ..core.progress import LOGGED, SILENT, Progress
from ..core.suffixes import is_table_file
from ..tables.credits import is_empty_download
from ..tables.layer import MAX_FEATURES, Layer, as_layer, label_of
from .formats.detect import read_table
from .importing import ImportOptions, import_catalog
from .table_files import layer_of_table

GIS_SUFFIXES = (".gpkg", ".shp", ".fgb", ".sqlite", ".gdb", ".tab")
"""Events in such a file are read as a layer. Any other file of events goes through the importer."""
ROLES = ("time", "lat", "lon", "mag", "depth", "mag_type")


def read_catalog(events: Any, columns: Mapping[str, str] | None = None, progress: Progress = LOGGED) -> Catalog:
    """Read earthquakes from a file or a frame. Rows that are not whole events are set aside with a warning.

    Parameters
    ----------
    events : path, DataFrame or GeoDataFrame
        Any file that `import_catalog` reads, a GIS layer, points in any CRS, or a table with latitude and longitude.
    columns : dict, optional
        Names those that are not found by themselves, among "time", "lat", "lon", "mag", "depth" and "mag_type".
    progress : Progress

    Returns
    -------
    Catalog
        It remembers the other columns, and results keep them.

    Examples
    --------
    >>> table = pd.DataFrame({"date": ["2018-09-28 10:02"], "lat": [-0.18], "lon": [119.85], "size": [7.5]})
    >>> sr.read_catalog(table, columns={"mag": "size"}).mag.tolist()
    [7.5]
    """
    if unknown := sorted(set(columns or {}) - set(ROLES)):
        raise InputError(
            '"{role}" is not a column of events. Choose among {known}.', role=unknown[0], known=", ".join(ROLES)
        )
    return read_events(events, progress, TIME_AND_MAG, columns)


def read_events(
    given: Any, progress: Progress, required: Sequence[str], columns: Mapping[str, str] | None = None
) -> Catalog:
    """`read_catalog`, for a study that requires other things of each event than its time and magnitude."""
    if isinstance(given, Catalog):
        if columns:
            raise InputError("A Catalog is read already, so its columns cannot be chosen. Give its file or frame.")
        return as_catalog(given, progress, required)
    progress.stage(Message("Reading the catalogue"))
    if _is_path(given) and not is_gis_file(Path(given)):
        imported = import_catalog(given, ImportOptions(Hints(columns or {})), progress.part(0, 0))
        return as_catalog(imported_layer(imported, Path(given)), replace(progress, info=SILENT.info), required)
    layer = read_layer(given, "{INPUT:catalog}", progress=progress)
    return as_catalog(replace(layer, roles=columns or layer.roles), progress, required)


def imported_layer(imported: Any, path: Path) -> Layer:
    """An import, under the name of its file."""
    return replace(as_layer(imported), name=path.stem, checked=True)


def read_layer(given: Any, given_as: str, may_be_empty: bool = False, progress: Progress = LOGGED) -> Layer:
    """From a path, a frame, a layer or a result. ``given_as`` is the parameter's template, such as "{FAULTS}"."""
    if hasattr(given, "iloc"):
        progress.on_read(InputFile(Message(given_as), "", len(given)))
    elif _is_path(given):
        path = Path(given)
        label = label_of(path.stem, given_as)
        with blaming(label):
            given = replace(_from_file(path, label, progress), name=path.stem)
        progress.on_read(InputFile(Message(given_as), path.name, len(given)))
    layer = as_layer(given, given_as)
    with layer.blamed():
        if len(layer) > MAX_FEATURES:
            raise InputError("It is over the limit of {limit:,} features. Filter it.", limit=MAX_FEATURES)
        if not (len(layer) or may_be_empty):
            raise InputError("It has no features. Choose another layer, or check its filter or selection.")
    return layer


def read_filled(given: Any, given_as: str, progress: Progress) -> Layer:
    """`read_layer`, without the blank rows that spreadsheets leave."""
    layer = read_layer(given, given_as, progress=progress)
    filled = layer.filled_rows()
    if len(filled) == len(layer):
        return layer
    note = Message("{count:,} blank rows skipped", count=len(layer) - len(filled))
    progress.info(Message("{layer}: {note}.", layer=layer.label, note=note))
    return read_layer(layer.take(filled), given_as)


def read_places(given: Any, given_as: str, progress: Progress) -> Layer:
    """Features with geometry. A table of positions becomes points."""
    return as_points(read_filled(given, given_as, progress), progress)


def geology_layer(given: Any, given_as: str, progress: Progress) -> Layer | None:
    """None if there is none, or if it is a download that found nothing. Any other empty layer is a mistake."""
    if given is None:
        return None
    layer = read_layer(given, given_as, may_be_empty=True, progress=progress)
    if is_empty_download(layer):
        progress.info(Assumption("{layer} is empty, and is not used.", layer=layer.label))
        return None
    return read_layer(layer, given_as)


def optional_layer(given: Any, given_as: str, progress: Progress = LOGGED) -> Layer | None:
    return None if given is None else read_layer(given, given_as, progress=progress)


def _is_path(given: Any) -> bool:
    return isinstance(given, (str, os.PathLike))


def is_gis_file(path: Path) -> bool:
    """GeoJSON counts if it names a CRS other than longitude and latitude, which the importer would not know."""
    if path.suffix.lower() != ".geojson" or not path.is_file():
        return path.suffix.lower() in GIS_SUFFIXES
    with path.open("rb") as file:
        head = file.read(2000)
    return b'"crs"' in head and b"CRS84" not in head


def _from_file(path: Path, label: Message, progress: Progress) -> Layer:
    if not path.exists():
        raise InputError('There is no file "{path}". Check the path.', path=str(path))
    if is_table_file(path):
        return layer_of_table(read_table(path, progress.part(0, 0)), label, progress)
    import geopandas

    try:
        frame = geopandas.read_file(str(path.absolute()), layer=_only_layer(path))
    except (ValueError, RuntimeError, OSError) as error:  # those of fiona and of pyogrio
        raise InputError("It cannot be read as a layer ({error}). Save it as a GeoPackage.", error=str(error)) from None
    has_shapes = hasattr(frame, "total_bounds") and (frame.crs is not None or frame.geometry.notna().any())
    return Layer.of_frame(frame if has_shapes else frame.drop(columns="geometry", errors="ignore").astype(object))


def _only_layer(path: Path) -> str | None:
    """The name of a GeoPackage's one layer, if so. Unnamed, pyogrio warns that the table of styles is another."""
    import geopandas

    if path.suffix.lower() != ".gpkg":
        return None
    try:
        names = set(geopandas.list_layers(str(path.absolute()))["name"]) - {"layer_styles"}
    except (AttributeError, ImportError):  # before geopandas 1.0, or with fiona alone
        return None
    return names.pop() if len(names) == 1 else None
