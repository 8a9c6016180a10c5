"""Read a catalogue file into a layer."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterFile

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..plugin.sections import Section

RELATIONS = ("Scordilis 2006", "Di Giacomo 2015")


class ImportCatalog(Algorithm):
    title, topic, keywords = (
        tr("Import a catalogue"),
        "catalog",
        "csv,excel,quakeml,isf,nordic,ndk,zmap,bmkg,usgs,isc,katalog",
    )
    does = tr(
        "Turns a catalogue file into a layer of earthquakes. It reads delimited text, spreadsheets, QuakeML, GeoJSON, "
        "ISF, Nordic, NDK, ZMAP and the exports of BMKG, USGS, ISC and EMSC, with headings in many languages."
    )
    when = tr("First, on any file from an agency or a colleague. Set the time zone if its times are local.")
    reading = tr(
        "The log says which column was read as what: check it. Every row is either an event, with its time in UTC, "
        "or among the rejected rows with its line and the reason."
    )
    figures = {"EVENTS": tr("Events"), "REJECTED_ROWS": tr("Rejected rows")}

    def declare(self) -> Parameters:
        orders = [tr("Automatic"), tr("Day first"), tr("Month first"), tr("Year first")]
        hint = tr("A heading or a column number. Separate the columns of a time with commas.")
        columns = {
            "TIME_FIELD": tr("Time column"),
            "LAT_FIELD": tr("Latitude column"),
            "LON_FIELD": tr("Longitude column"),
            "MAG_FIELD": tr("Magnitude column"),
            "DEPTH_FIELD": tr("Depth column"),
            "MAG_TYPE_FIELD": tr("Magnitude type column"),
        }
        return [
            QgsProcessingParameterFile("INPUT", tr("Catalogue file")),
            p.text("TIME_ZONE", tr("Time zone, such as WIB or +07:00 (blank: as the file says, or UTC)")),
            p.choice("DATE_ORDER", tr("Date order"), orders),
            p.flag("DROP_DUPLICATES", tr("Drop exact repeats"), True),
            *p.advanced(
                p.flag("DROP_NEAR_DUPLICATES", tr("Drop near-duplicates")),
                p.number("NEAR_SECONDS", tr("Near-duplicates are within (s)"), 5, 0, 600),
                p.number("NEAR_KM", tr("Near-duplicates are within (km)"), 50, 0, 1000),
                p.choice("TO_MW", tr("Convert mb and Ms to Mw by"), [tr("No conversion"), *RELATIONS]),
                p.flag("EARTHQUAKES_ONLY", tr("Drop blasts and other events that are not earthquakes")),
            ),
            *p.advanced(
                *sets.dates(),
                sets.min_mag(),
                sets.max_depth(),
                sets.extent(optional=True),
                section=Section.EVENTS,
            ),
            *p.advanced(
                *(p.explained(p.text(name, label), hint) for name, label in columns.items()), section=Section.FIELDS
            ),
            p.vector_output("OUTPUT", tr("Earthquakes"), p.POINTS),
            p.vector_output("REJECTED", tr("Rejected rows"), p.TABLE, optional=True),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        extent = inputs.area(job)["extent"]
        imported = sr.import_catalog(
            job.text("INPUT"),
            progress=job.progress.part(0, 0.5),
            time_zone=job.text("TIME_ZONE"),
            date_order=job.choice("DATE_ORDER"),
            drop_duplicates=job.flag("DROP_DUPLICATES"),
            drop_near_duplicates=job.flag("DROP_NEAR_DUPLICATES"),
            near_seconds=job.number("NEAR_SECONDS"),
            near_km=job.number("NEAR_KM"),
            to_mw=job.choice("TO_MW"),
            earthquakes_only=job.flag("EARTHQUAKES_ONLY"),
            start=inputs.moment(job, "START"),
            end=inputs.moment(job, "END"),
            min_mag=job.optional("MIN_MAG"),
            max_depth_km=job.optional("MAX_DEPTH"),
            extent=None if extent is None else extent.in_lonlat(),
            time_field=job.text("TIME_FIELD"),
            lat_field=job.text("LAT_FIELD"),
            lon_field=job.text("LON_FIELD"),
            mag_field=job.text("MAG_FIELD"),
            depth_field=job.text("DEPTH_FIELD"),
            mag_type_field=job.text("MAG_TYPE_FIELD"),
        )
        outputs.events_and_rejected(job, imported)


ALGORITHM = ImportCatalog
