"""The headed groups of a long dialog's advanced parameters."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum

from qgis.core import QgsProcessingParameterDefinition as Parameter

from .i18n import tr

_KEY = "seismorisk_section"


class Section(Enum):
    """From what people change most to what they change least. A parameter that names none is of the method."""

    METHOD = tr("Method")
    RESULTS = tr("What to work out")
    EVENTS = tr("Which earthquakes to use")
    GROUND = tr("Ground")
    PEOPLE = tr("People and towns")
    MODELS = tr("Ground-motion models")
    FAULTS = tr("Faults and trenches")
    MAGNITUDES = tr("Magnitudes")
    AFTERSHOCKS = tr("Aftershocks")
    BRANCHES = tr("Branches of the sources")
    BACKARC = tr("Behind the volcanic arc")
    FIELDS = tr("Fields of the catalogue")
    COMPUTING = tr("Precision and computing")


def under(section: Section, parameter: Parameter) -> Parameter:
    """Say where a parameter goes in any dialog in which it is advanced."""
    parameter.setMetadata({**parameter.metadata(), _KEY: section.name})
    return parameter


def section_of(parameter: Parameter) -> Section | None:
    """None on the first screen, and for an output."""
    if parameter.isDestination() or not parameter.flags() & Parameter.Flag.FlagAdvanced:
        return None
    return Section[parameter.metadata().get(_KEY, Section.METHOD.name)]


def in_order(parameters: Sequence[Parameter]) -> list[Parameter]:
    """The first screen, each section, then the outputs: the order of a batch, a model's step and qgis_process too."""
    order = [None, *Section]
    return sorted(parameters, key=lambda each: (each.isDestination(), order.index(section_of(each))))
