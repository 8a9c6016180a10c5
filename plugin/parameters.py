"""Short ways to declare parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDateTime,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from .sections import Section, under

_Source = QgsProcessing.SourceType
POINTS, LINES, POLYGONS = _Source.TypeVectorPoint, _Source.TypeVectorLine, _Source.TypeVectorPolygon
ANY_GEOMETRY, TABLE = _Source.TypeVectorAnyGeometry, _Source.TypeVector
PLACES = [POINTS, TABLE]
"""Points, or a table with their coordinates."""
_CATALOG = "seismorisk_catalog"


def advanced(*parameters: Parameter, section: Section | None = None) -> list[Parameter]:
    """Move parameters off the dialog's first screen."""
    for parameter in parameters:
        if section is not None:
            under(section, parameter)
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return list(parameters)


def explained(parameter: Parameter, text: str) -> Parameter:
    """Give a parameter a tooltip, which the reference and qgis_process show as well."""
    parameter.setHelp(text)
    return parameter


def layer(name: str, label: str, kind: Any, optional: bool = False) -> Parameter:
    """``kind`` is one kind of layer, or a list of them.

    The dialog offers those, and for `TABLE` what has no geometry. `ANY_GEOMETRY` beside them lets models give others.
    """
    return QgsProcessingParameterFeatureSource(
        name, label, kind if isinstance(kind, list) else [kind], optional=optional
    )


def catalog(name: str, label: str) -> Parameter:
    """Earthquakes. The dialog fills the box only with a layer that has magnitudes."""
    parameter = layer(name, label, PLACES)
    parameter.setMetadata({_CATALOG: True})
    return parameter


def is_catalog(parameter: Parameter) -> bool:
    return _CATALOG in parameter.metadata()


def catalogs(name: str, label: str, optional: bool = False) -> Parameter:
    """A list that offers the point layers. A table is added as a file."""
    return QgsProcessingParameterMultipleLayers(name, label, POINTS, optional=optional)


def raster(name: str, label: str, optional: bool = True) -> Parameter:
    return QgsProcessingParameterRasterLayer(name, label, optional=optional)


def rasters(name: str, label: str) -> Parameter:
    return QgsProcessingParameterMultipleLayers(name, label, _Source.TypeRaster, optional=True)


def field(name: str, label: str, parent: str) -> Parameter:
    return QgsProcessingParameterField(name, label, parentLayerParameterName=parent, optional=True)


def number(name: str, label: str, default: float | None = None, low: float = -1e12, high: float = 1e12) -> Parameter:
    """Without a default it may be left blank."""
    kind = QgsProcessingParameterNumber.Type.Double
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, low, high)
    if default is not None:
        parameter.setMetadata({"widget_wrapper": {"decimals": 3 if 0 < min(default, low or 1) < 1 else 2}})
    return parameter


def required_number(name: str, label: str) -> Parameter:
    """One of zero or more that has no sensible default."""
    parameter = QgsProcessingParameterNumber(name, label, QgsProcessingParameterNumber.Type.Double, None, False, 0)
    parameter.setMetadata({"widget_wrapper": {"decimals": 4}})
    return parameter


def integer(name: str, label: str, default: int | None = None, low: int = 0, high: int = 2**31 - 1) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Integer
    return QgsProcessingParameterNumber(name, label, kind, default, default is None, low, high)


def text(name: str, label: str, default: str | None = None) -> Parameter:
    return QgsProcessingParameterString(name, label, default, optional=default is None)


def flag(name: str, label: str, default: bool = False) -> Parameter:
    return QgsProcessingParameterBoolean(name, label, default)


def choice(name: str, label: str, options: Sequence[str], default: int = 0) -> Parameter:
    """Scripts store the index of an option, so only append to the list."""
    return QgsProcessingParameterEnum(name, label, list(options), defaultValue=default)


def choices(name: str, label: str, options: Sequence[str]) -> Parameter:
    return QgsProcessingParameterEnum(name, label, list(options), allowMultiple=True, defaultValue=[0])


def matrix(name: str, label: str, headers: list[str]) -> Parameter:
    return QgsProcessingParameterMatrix(name, label, 3, False, headers, optional=True)


def moment(name: str, label: str) -> Parameter:
    return QgsProcessingParameterDateTime(name, label, optional=True)


def vector_output(name: str, label: str, kind: Any, optional: bool = False, by_default: bool = False) -> Parameter:
    created = by_default or not optional
    return QgsProcessingParameterFeatureSink(name, label, kind, optional=optional, createByDefault=created)


def raster_output(name: str, label: str, optional: bool = False, by_default: bool = False) -> Parameter:
    created = by_default or not optional
    return QgsProcessingParameterRasterDestination(name, label, optional=optional, createByDefault=created)


def file_output(name: str, label: str, pattern: str, by_default: bool) -> Parameter:
    return QgsProcessingParameterFileDestination(name, label, pattern, optional=True, createByDefault=by_default)
