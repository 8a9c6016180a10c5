"""The layers of the main job, and their order in a layer tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsRasterLayer, QgsVectorLayer

from ...seismology.studies.main_job.entries import Entry
from ..compat import ensure
from ..i18n import tr
from ..qobjects import borrowed
from ..styles.renderers import apply_qml, hide_band_name

OURS = "seismorisk/riskmaps"
"""The custom property that marks the layers, groups and layouts of the main job."""
Layers = Mapping[Entry, QgsMapLayer]


def add_layers(project: QgsProject, folder: Path, entries: Sequence[Entry]) -> Layers:
    """Open them with their styles. They are not yet in the project's tree."""
    layers = {entry: _open(folder, entry) for entry in entries}
    for entry, layer in layers.items():
        if entry.qml:
            apply_qml(layer, entry.qml)
        layer.setCustomProperty(OURS, True)
        ensure(project.addMapLayer(layer, False), entry.title)
    return layers


def add_group(root: QgsLayerTreeGroup, title: str, layers: Layers) -> None:
    """At the top: the context, and under it the maps. They hide one another, so a tick on one unticks the rest."""
    group = QgsLayerTreeGroup(title)
    maps = borrowed(group.addGroup(tr("Maps (one at a time)")))
    showing = []
    for entry, layer in layers.items():
        node = borrowed(maps.addLayer(layer) if entry.is_map else group.insertLayer(len(group.findLayerIds()), layer))
        node.setItemVisibilityChecked(entry.visible)
        node.setExpanded(entry.visible)
        hide_band_name(node)
        if entry.is_map and entry.visible:
            showing.append(node)
    maps.setIsMutuallyExclusive(True)
    for each in (group, maps):
        each.setCustomProperty(OURS, True)
    root.insertChildNode(0, group)
    for node in showing:
        node.setExpanded(True)  # the Layers panel folds a long legend as it arrives


def _open(folder: Path, entry: Entry) -> QgsMapLayer:
    path = str(folder / entry.file)
    if entry.file.endswith(".tif"):
        return QgsRasterLayer(path, entry.title, "gdal")
    return QgsVectorLayer(f"{path}|layername={entry.table}" if entry.table else path, entry.title, "ogr")
