"""The temporal ETAS model."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputString

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin import temporal_parameters as temporal
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class Etas(Algorithm):
    title, topic, keywords = tr("ETAS model"), "time", "epidemic,omori,aftershocks,forecast,self-exciting,prakiraan"
    does = tr(
        "Fits a steady background rate plus aftershocks that follow Omori's law, in numbers that grow with each "
        "event's magnitude."
    )
    when = tr(
        "To tell background from triggered events, or to forecast the coming days in one region. The catalogue must "
        "be complete from the smallest magnitude, which is also the reference magnitude."
    )
    reading = tr(
        "The rate is mu + the sum of K exp(alpha (M - M0)) (t + c)^-p, in days. The Omori values in the results can "
        "be given to the hazard algorithms; they count direct aftershocks only."
    )
    figures = temporal.FIGURES

    def declare(self) -> Parameters:
        return [
            sets.catalog(),
            sets.min_mag(),
            *p.advanced(
                p.moment("HISTORY_START", tr("Events from this time up to the start trigger too (UTC)")),
                p.number("FIXED_P", tr("Hold p at"), None, 0.3, 6),
            ),
            *temporal.shared("mu=0.02, K=0.01, c=0.01, alpha=2, p=1"),
        ]

    def other_outputs(self) -> list[QgsProcessingOutputString]:
        return [QgsProcessingOutputString("OMORI_VALUES", tr("Omori values for hazard: a, b, c, p"))]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        fit = sr.fit_etas(
            inputs.events(job, every_field=True),
            inputs.layer(job, "ZONES"),
            selection=inputs.selection(job),
            settings=sr.EtasSettings(fixed_p=job.optional("FIXED_P"), parameters=job.text("PARAMETERS") or None),
            history_start=inputs.moment(job, "HISTORY_START"),
            forecast=inputs.forecast_settings(job),
            progress=job.progress.part(0.05, 0.95),
        )
        outputs.temporal_fit(job, fit)
        if fit.omori is not None:
            job.results["OMORI_VALUES"] = fit.omori.as_text()


ALGORITHM = Etas
