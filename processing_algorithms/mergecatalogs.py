"""Several catalogues as one."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class MergeCatalogs(Algorithm):
    title, topic, keywords = tr("Merge catalogues"), "catalog", "combine,homogenise,duplicates,mw,gabung"
    does = tr(
        "Joins several catalogues into one row an earthquake. It prefers Mw and measured depths, converts other "
        "magnitudes by the earthquakes that have both, and marks large events that another catalogue should have but "
        "lacks."
    )
    when = tr(
        "To add a century of large earthquakes to a few years of small ones, or to check one agency against another. "
        "Put the most trusted first. Times must be UTC: import a catalogue that is in local time first."
    )
    reading = tr(
        "The field catalog says where the time and place came from, and suspect marks the events that may be false. "
        "Keep all the fields: hazard sources learn from them where and when each catalogue was recording."
    )
    figures = {"EVENTS": tr("Events"), "SUSPECTS": tr("Suspects")}

    def declare(self) -> Parameters:
        return [
            p.catalogs("INPUTS", tr("Catalogues, the most trusted first")),
            p.vector_output("OUTPUT", tr("Earthquakes"), p.POINTS),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        merged = sr.merge_catalogs(inputs.catalogs(job, "INPUTS"), progress=job.progress.part(0, 0.8))
        outputs.vector(job, "OUTPUT", merged)
        outputs.documents(job, merged)
        job.set_figures(EVENTS=len(merged.catalog), SUSPECTS=merged.suspect.sum())


ALGORITHM = MergeCatalogs
