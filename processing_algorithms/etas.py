"""The temporal ETAS model."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputString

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
        from ..plugin.inputs.events import read_events, select_with_history
        from ..plugin.results.temporal import TemporalResult, write_temporal
        from ..plugin.results.temporal_remarks import etas_remarks
        from ..seismology.temporal.etas import fitting, model
        from ..seismology.temporal.series import Series, parse_parameters

        events, fixed_p, progress = read_events(job), job.optional("FIXED_P"), job.progress.part(0.05, 0.7)
        catalog, observation = select_with_history(events)
        series = Series.of(catalog, observation)
        reference = job.number("MIN_MAG") if job.given("MIN_MAG") else round(float(catalog.mag.min()), 5)
        if job.given("PARAMETERS"):
            fit = fitting.evaluate(
                model.Etas.named(parse_parameters(job.text("PARAMETERS")), reference), series, progress
            )
        else:
            fit = fitting.fit_etas(series, reference, fixed_p, progress)
        result = TemporalResult(events, catalog, observation, fit)
        more = etas_remarks(job, fit, result.law)
        write_temporal(job, result, lambda zone, quiet: fitting.fit_etas(zone, reference, fixed_p, quiet), more)


ALGORITHM = Etas
