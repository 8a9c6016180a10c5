"""Download the geology and the towns of an extent."""

from __future__ import annotations

from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class DownloadGeology(Algorithm):
    title, topic, keywords = (
        tr("Download geology"),
        "catalog",
        "faults,gem,trench,plates,bird,volcanoes,tectonic regions,towns,cities,unduh,sesar",
    )
    does = tr(
        "Fetches GEM's active faults, Bird's trenches with their convergence, the Smithsonian's volcanoes, the USGS's "
        "tectonic regions and GeoNames' towns for an extent. The files are kept for 30 days."
    )
    when = tr(
        "Before Make risk maps, when you have no geology of your own. A national fault map is usually better. The live "
        "services are untested: if one fails, skip its output or give a mirror. It uses the proxy settings of QGIS."
    )
    reading = tr(
        "A layer is empty where its source has nothing near the extent, and Make risk maps accepts that. The field "
        "credit names each source and its licence, and the maps print it."
    )

    def declare(self) -> Parameters:
        outputs = [
            p.vector_output("FAULTS", tr("Faults"), p.LINES, optional=True),
            p.vector_output("SUBDUCTION", tr("Subduction trenches"), p.LINES, optional=True),
            p.vector_output("VOLCANOES", tr("Volcanoes"), p.POINTS, optional=True),
            p.vector_output("TECTONIC_REGIONS", tr("Tectonic regions"), p.POLYGONS, optional=True),
            p.vector_output("CITIES", tr("Towns"), p.POINTS, optional=True),
        ]
        for output in outputs:
            output.setCreateByDefault(True)
        return [
            sets.extent(),
            p.text("URL", tr("Mirror of the geology: a URL or a folder (blank: the public homes)")),
            *p.advanced(
                sets.margin(500),
                p.layer("OWN_FAULTS", tr("Your own faults, in place of a download"), sets.FAULTS, optional=True),
                p.layer("OWN_SUBDUCTION", tr("Your own trenches, in place of a download"), sets.TRENCHES, True),
                p.layer("OWN_VOLCANOES", tr("Your own volcanoes, in place of a download"), sets.VOLCANOES, True),
                p.flag("DOWNLOAD", tr("Download (off: all but your own layers are empty)"), True),
            ),
            *outputs,
            p.vector_output("PLATE_BOUNDARIES", tr("Plate boundaries of every class"), p.LINES, optional=True),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        for name, layer in inputs.wanted_geology(job).items():
            outputs.vector(job, name, layer)


ALGORITHM = DownloadGeology
