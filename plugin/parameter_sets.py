"""Parameters that many algorithms share."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterCrs, QgsProcessingParameterExtent

from . import parameters as p
from .i18n import tr
from .parameters import Parameter
from .sections import Section, under

FAULTS, TRENCHES, VOLCANOES = (
    [p.LINES, p.ANY_GEOMETRY],
    [p.LINES, p.POLYGONS, p.ANY_GEOMETRY],
    [*p.PLACES, p.ANY_GEOMETRY],
)
"""The kinds of layer that each comes as."""


def catalog() -> Parameter:
    hint = tr("Points in any CRS, or a table with latitude and longitude. Times and numbers may be text.")
    return p.explained(p.catalog("INPUT", tr("Earthquakes")), hint)


def min_mag() -> Parameter:
    return p.number("MIN_MAG", tr("Smallest magnitude"), None, -5, 10)


def dates() -> list[Parameter]:
    return [p.moment("START", tr("Start (UTC)")), p.moment("END", tr("End (UTC, excluded)"))]


def max_depth() -> Parameter:
    return p.number("MAX_DEPTH", tr("Greatest depth (km)"), None, -10, 1000)


def filters(with_min_mag: bool = True) -> list[Parameter]:
    """The advanced parameters that go with `catalog`."""
    gaps = p.layer("GAPS", tr("Outages (from Audit a catalogue)"), p.TABLE, optional=True)
    return [
        *p.advanced(*dates(), *[min_mag()] * with_min_mag, max_depth(), gaps, section=Section.EVENTS),
        *p.advanced(*catalog_fields(), section=Section.FIELDS),
    ]


def catalog_fields() -> list[Parameter]:
    return [
        p.field("TIME_FIELD", tr("Time field (blank: found by name)"), "INPUT"),
        p.field("MAG_FIELD", tr("Magnitude field (blank: found by name)"), "INPUT"),
        p.field("DEPTH_FIELD", tr("Depth field, km (blank: found by name)"), "INPUT"),
    ]


def zones() -> Parameter:
    return p.layer("ZONES", tr("Zones (blank: the whole catalogue)"), p.POLYGONS, optional=True)


def window() -> Parameter:
    return p.layer("WINDOW", tr("Study area"), p.POLYGONS, optional=True)


def trenches() -> Parameter:
    return p.layer("SUBDUCTION", tr("Subduction trenches"), TRENCHES, optional=True)


def tectonic_regions() -> Parameter:
    return p.layer("TECTONIC_REGIONS", tr("Tectonic regions, for stable crust"), p.POLYGONS, optional=True)


def suspects() -> Parameter:
    choice = p.choice("SUSPECTS", tr("Events that are probably false"), [tr("Leave out"), tr("Keep")])
    return under(Section.EVENTS, choice)


def coupling() -> Parameter:
    share = p.number("COUPLING", tr("Share of a trench's convergence that earthquakes release"), 0.25, 0, 1)
    return under(Section.FAULTS, share)


def geology() -> list[Parameter]:
    return [
        p.layer("FAULTS", tr("Faults"), FAULTS, optional=True),
        trenches(),
        p.layer("VOLCANOES", tr("Volcanoes"), VOLCANOES, optional=True),
    ]


def extent(optional: bool = False) -> Parameter:
    label = tr("Extent (blank: around the events)") if optional else tr("Extent")
    hint = tr("West, east, south, north. Across 180 degrees, let east go on past it: 170,190,-25,-10.")
    return p.explained(QgsProcessingParameterExtent("EXTENT", label, optional=optional), hint)


def margin(default_km: float) -> Parameter:
    return p.number("MARGIN", tr("Margin around the extent (km)"), default_km, 0, 5000)


def pixel_size() -> Parameter:
    return under(Section.RESULTS, p.number("PIXEL_SIZE", tr("Pixel size (CRS units; blank: automatic)"), None, 0))


def crs() -> Parameter:
    return under(Section.RESULTS, QgsProcessingParameterCrs("CRS", tr("CRS of the result"), "EPSG:4326", optional=True))


def seed() -> Parameter:
    return p.integer("SEED", tr("Random seed"), 0)


def scheduler() -> Parameter:
    hint = tr("Such as tcp://host:8786. Its workers need the same version of the SeismoRisk pip package, but no QGIS.")
    return under(Section.COMPUTING, p.explained(p.text("SCHEDULER", tr("Dask scheduler (blank: this computer)")), hint))


def summary_and_report() -> list[Parameter]:
    return [
        p.file_output("REPORT", tr("Report"), tr("HTML files (*.html)"), by_default=True),
        p.file_output("SUMMARY", tr("Summary (JSON)"), tr("JSON files (*.json)"), by_default=False),
    ]
