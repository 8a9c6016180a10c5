"""The main job: from a catalogue to three maps, a project and a report."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputHtml, QgsProcessingParameterFolderDestination

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..plugin.sections import Section


class RiskMaps(Algorithm):
    title, topic, keywords = tr("Make risk maps"), "seismorisk", "hazard,recurrence,rate,report,pga,peta risiko"
    does = tr(
        "Makes three maps from a catalogue: how often large earthquakes recur, where earthquakes happen, and how "
        "hard the ground shakes. It also writes pictures of them, a report and a QGIS project."
    )
    when = tr(
        "Start here. The defaults suit an island or a whole country, and any geology layer may be left out. Give "
        "the whole catalogue even for a small extent, because earthquakes outside it shake it too. Faults and "
        "trenches become hazard sources where a field or the advanced parameters give their slip rates. The plate "
        "boundaries and tectonic regions may be those of the whole world."
    )
    reading = tr(
        "Read report.html first: it lists every warning and assumption. The shaking map is a screening estimate, "
        "and does not replace the map of a building code."
    )
    figures = {
        "MC": tr("Magnitude of completeness"),
        "YEARS": tr("Years observed"),
        "MAX_G": tr("Highest value of the first band (g)"),
    }

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            sets.extent(optional=True),
            *sets.geology(),
            sets.tectonic_regions(),
            p.layer("DISTRICTS", tr("Districts, for their shaking and expected deaths"), p.POLYGONS, optional=True),
            *p.advanced(hazard.imt()),
            *hazard.return_periods(),
            hazard.vs30(),
            sets.pixel_size(),
            *p.advanced(
                p.number("TARGET_MAG", tr("Target magnitude"), 6, -2, 10),
                p.number("CELL_SIZE", tr("Cell size of the recurrence map (CRS units; blank: automatic)"), None, 0),
                sets.crs(),
                section=Section.RESULTS,
            ),
            *p.advanced(
                p.catalogs("OTHER_CATALOGS", tr("Other catalogues to merge in, the more trusted first"), optional=True),
                section=Section.EVENTS,
            ),
            *sets.filters(),
            *p.advanced(
                p.layer("CITIES", tr("Towns (blank: the world's main towns)"), p.PLACES, optional=True),
                p.field("CITY_NAME_FIELD", tr("Name field of the towns (blank: found by name)"), "CITIES"),
                p.field("CITY_POPULATION_FIELD", tr("Population field of the towns (blank: found by name)"), "CITIES"),
                p.field("POPULATION_FIELD", tr("Population field (blank: found by name)"), "DISTRICTS"),
                p.text("COUNTRY", tr("Country of the districts (ISO code; needed outside Indonesia)")),
                p.number(
                    "DISTRICT_VS30", tr("Vs30 for deaths (m/s; blank: the map's, but 260 for 760)"), None, 100, 3000
                ),
                section=Section.PEOPLE,
            ),
            *p.advanced(
                p.number("MC", tr("Magnitude of completeness (blank: automatic)"), None, -2, 9),
                p.number("MMAX", tr("Largest magnitude (blank: by regime)"), None, 3, 10),
                section=Section.MAGNITUDES,
            ),
            *hazard.ground_motion(),
            *hazard.faults(dip_side=2),
            *p.advanced(
                sets.suspects(), hazard.vs30_raster(), sets.coupling(), *hazard.aftershocks(), sets.scheduler()
            ),
            QgsProcessingParameterFolderDestination("OUTPUT_FOLDER", tr("Folder for the maps")),
        ]

    def other_outputs(self) -> list[QgsProcessingOutputFile | QgsProcessingOutputHtml]:
        files = {
            "RECURRENCE": tr("Recurrence"),
            "INTENSITY": tr("Earthquake rate"),
            "HAZARD": tr("Ground shaking (g)"),
            "PROJECT": tr("QGIS project"),
        }
        return [
            QgsProcessingOutputHtml("REPORT", tr("Report")),
            *(QgsProcessingOutputFile(*file) for file in files.items()),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, project

        folder = project.checked_folder(job)
        maps = sr.risk_maps(
            return_periods=inputs.return_periods(job),
            settings=inputs.hazard_settings(job),
            fault_settings=inputs.fault_settings(job),
            selection=inputs.selection(job),
            find_outages=not job.given("GAPS"),
            suspects=job.choice("SUSPECTS"),
            mc=job.optional("MC"),
            mmax=job.optional("MMAX"),
            coupling=job.number("COUPLING"),
            target_mag=job.number("TARGET_MAG"),
            cell_size=job.optional("CELL_SIZE"),
            vs30=inputs.vs30(job),
            scheduler=job.text("SCHEDULER"),
            **inputs.area(job),
            **inputs.geology(job),
            tectonic_regions=inputs.layer(job, "TECTONIC_REGIONS"),
            cities=inputs.layer(job, "CITIES"),
            city_name_field=job.text("CITY_NAME_FIELD") or None,
            city_population_field=job.text("CITY_POPULATION_FIELD") or None,
            districts=inputs.layer(job, "DISTRICTS"),
            population_field=job.text("POPULATION_FIELD") or None,
            country=job.text("COUNTRY") or None,
            district_vs30=job.optional("DISTRICT_VS30"),
            catalog=inputs.events(job),
            other_catalogs=inputs.catalogs(job, "OTHER_CATALOGS"),
            progress=job.progress.part(0, 0.9),
        )
        project.write_folder(job, folder, maps)
        job.set_figures(MC=maps.mc, YEARS=maps.observation.years, MAX_G=maps.max_g)


ALGORITHM = RiskMaps
