"""Processing's own dialog, with its advanced parameters in groups and its layer boxes narrowed.

Processing does not promise to keep these classes. Where they cannot be imported, its plain dialog serves.
"""

from __future__ import annotations

from functools import reduce
from operator import or_
from typing import Any

from processing.gui.ParametersPanel import ParametersPanel
from qgis.core import Qgis, QgsMapLayerProxyModel, QgsVectorLayer
from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsMapLayerComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QComboBox, QVBoxLayout, QWidget

from ..seismology.tables.headings import roles_of
from . import parameters as p
from .sections import Section, section_of

try:
    from processing.gui.algorithm_widget import AlgorithmWidget as ProcessingDialog
except ImportError:  # up to QGIS 4.0
    from processing.gui.AlgorithmDialog import AlgorithmDialog as ProcessingDialog

LONGEST_PLAIN_LIST = 9
_Filter = getattr(Qgis, "LayerFilter", None) or QgsMapLayerProxyModel.Filter
_Filters = getattr(Qgis, "LayerFilters", None) or QgsMapLayerProxyModel.Filters
_OFFERS = {
    int(p.POINTS): _Filter.PointLayer,
    int(p.LINES): _Filter.LineLayer,
    int(p.POLYGONS): _Filter.PolygonLayer,
    int(p.TABLE): _Filter.NoGeometry,
}


class Dialog(ProcessingDialog):
    def getParametersPanel(self, algorithm: Any, parent: QWidget) -> Panel:
        return Panel(parent, algorithm)

    def finish(self, successful: bool, result: Any, context: Any, feedback: Any, *more: Any, **options: Any) -> None:
        """After a cancelled run, Processing would try to load its layers, and say that it has a report."""
        if successful or not feedback.isCanceled():
            super().finish(successful, result, context, feedback, *more, **options)
        else:
            self.algorithmFinished.emit(False, {})
            self.resetGui()


class Panel(ParametersPanel):
    def initWidgets(self) -> None:
        definitions = self.algorithm().parameterDefinitions()
        sections = list(filter(None, map(section_of, definitions)))
        self.is_grouped = len(sections) > LONGEST_PLAIN_LIST and len(set(sections)) > 1
        self.groups: dict[Section, QgsCollapsibleGroupBoxBasic] = {}
        super().initWidgets()
        for section, group in self.groups.items():
            group.setCollapsed(section is not Section.METHOD)
        for definition in definitions:
            if definition.type() == "source":
                self._narrow(definition)
        if self.algorithm().name() == "riskmaps" and (catalog := self.layer_box("INPUT")) is not None:
            self._follow_sample(catalog.currentLayer())
            catalog.layerChanged.connect(self._follow_sample)

    def addParameterLabel(self, parameter: p.Parameter, label: QWidget) -> None:
        if not self._add_to_group(parameter, label):
            super().addParameterLabel(parameter, label)

    def addParameterWidget(self, parameter: p.Parameter, widget: QWidget, stretch: int = 0) -> None:
        if not self._add_to_group(parameter, widget):
            super().addParameterWidget(parameter, widget, stretch)

    def _add_to_group(self, parameter: p.Parameter, widget: QWidget) -> bool:
        section = section_of(parameter)
        if section is None or not self.is_grouped:
            return False
        if section not in self.groups:
            self.groups[section] = group = QgsCollapsibleGroupBoxBasic(section.value)
            group.setLayout(QVBoxLayout())
            super().addParameterWidget(parameter, group, 0)
        self.groups[section].layout().addWidget(widget)
        return True

    def layer_box(self, name: str) -> QgsMapLayerComboBox | None:
        """Python sees a box that C++ made as a plain one."""
        box = self.wrappers[name].wrappedWidget().findChild(QComboBox)
        return sip.cast(box, QgsMapLayerComboBox) if box is not None and box.inherits("QgsMapLayerComboBox") else None

    def _narrow(self, definition: p.Parameter) -> None:
        """Offer just the kinds that a box names. QGIS alone cannot offer points and tables but no lines."""
        box = self.layer_box(definition.name())
        kinds = [_OFFERS[kind] for kind in map(int, definition.dataTypes()) if kind in _OFFERS]
        if box is None or not kinds:
            return
        box.setFilters(_Filters(reduce(or_, kinds)))
        if p.is_catalog(definition) and not _has_magnitudes(box.currentLayer()):
            box.setCurrentIndex(next((at for at in range(box.count()) if _has_magnitudes(box.layer(at))), -1))

    def _follow_sample(self, catalog: QgsVectorLayer | None) -> None:
        """The sample's catalogue brings its other layers into the empty boxes. Any other catalogue takes them out."""
        loader = self.algorithm().provider().algorithm("loadsample")
        titles = {each.name(): each.description() for each in loader.destinationParameterDefinitions()}
        is_sample = _name_of(catalog) == titles.pop("OUTPUT")
        for name, title in titles.items():
            if (box := self.layer_box(name)) is None:
                continue
            if is_sample and box.currentLayer() is None:
                box.setLayer(
                    next((box.layer(at) for at in range(box.count()) if _name_of(box.layer(at)) == title), None)
                )
            elif not is_sample and _name_of(box.currentLayer()) == title:
                box.setLayer(None)


def _name_of(layer: QgsVectorLayer | None) -> str:
    return "" if layer is None else layer.name()


def _has_magnitudes(layer: QgsVectorLayer | None) -> bool:
    """What tells earthquakes from other points, such as volcanoes."""
    return layer is not None and "mag" in roles_of(*layer.fields().names())
