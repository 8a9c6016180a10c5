"""Delimited files and spreadsheets, read by the library. OGR misreads title rows and encodings, or cannot open them."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...seismology.core.errors import InputError, blaming
from ...seismology.core.input_files import InputFile
from ...seismology.core.messages import parameter
from ...seismology.core.suffixes import is_table_file
from ...seismology.io.formats.detect import read_table
from ...seismology.io.formats.rows import table_from_rows
from ...seismology.io.table_files import layer_of_table
from ...seismology.tables.layer import Layer, label_of
from ...seismology.tables.table import Table
from ..job import Job


def table_file(job: Job, name: str) -> Path | None:
    """The file of a parameter, unless QGIS adds something to it: geometry, types, a filter, a join or edits."""
    layer = job.layer_behind(name)
    if layer is None:
        path = Path(job.text(name))
    elif hasattr(job.raw(name), "selectedFeaturesOnly") or not _is_as_saved(layer):
        return None
    else:
        path = Path(_place(layer)["path"])
    return path if is_table_file(path) and not path.with_suffix(".csvt").exists() else None


def table_layer(job: Job, name: str) -> Layer | None:
    """None where the parameter is better left to QGIS."""
    path = table_file(job, name)
    if path is None:
        return None
    opened = job.layer_behind(name)
    title = path.stem if opened is None else opened.name()
    label = label_of(title, parameter(name).template)
    with blaming(label):
        try:
            table = read_table(path, job.progress.part(0, 0))
        except InputError:
            if opened is None:
                raise
            return None
        if opened is not None and _is_other_sheet(opened, table):
            return None
        layer = replace(layer_of_table(table, label, job.progress), name=title, given_as=parameter(name).template)
    job.progress.on_read(InputFile(parameter(name), path.name, len(layer)))
    if opened is None or not table.sheet:
        return layer
    is_read_alike = opened.fields().names() == layer.names and opened.featureCount() == len(layer)
    return None if is_read_alike else layer  # OGR keeps the types of a sheet's fields


def with_its_header(job: Job, name: str, layer: Layer) -> Layer:
    """A sheet that only OGR reads, with its header found again if OGR left fields without names."""
    headings = [re.sub(r"^Field[0-9]+$", "", field) for field in layer.names]
    if all(headings) or table_file(job, name) is None:
        return layer
    rows = [headings, *map(list, zip(*map(layer.texts, layer.names)))]
    with layer.blamed():
        table = table_from_rows(enumerate(rows if any(headings) else rows[1:], 1), ",", job.progress, sheet=True)
        return replace(
            layer_of_table(table, layer.label, job.progress), name=layer.name, given_as=parameter(name).template
        )


def _place(layer: QgsVectorLayer) -> dict[str, str]:
    return dict(QgsProviderRegistry.instance().decodeUri("ogr", layer.source()))


def _is_as_saved(layer: QgsVectorLayer) -> bool:
    if not isinstance(layer, QgsVectorLayer) or layer.providerType() != "ogr" or layer.isSpatial():
        return False
    fields = layer.fields()
    is_extended = any(fields.fieldOrigin(at) != fields.FieldOrigin.OriginProvider for at in range(len(fields)))
    return not (is_extended or layer.subsetString() or layer.isModified() or "|option:" in layer.source())


def _is_other_sheet(layer: QgsVectorLayer, table: Table) -> bool:
    """Whether the user chose one sheet of a workbook, and the library would read another."""
    place = _place(layer)
    return bool(table.sheet) and (bool(place.get("layerId")) or (place.get("layerName") or table.sheet) != table.sheet)
