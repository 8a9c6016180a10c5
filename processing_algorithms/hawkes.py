"""The Hawkes process with a trend, a cycle and an outside input."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin import temporal_parameters as temporal
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class Hawkes(Algorithm):
    title, topic, keywords = tr("Hawkes process"), "time", "self-exciting,ogata,linear intensity,trend,cycle,forecast"
    does = tr(
        "Fits a rate in time made of a polynomial trend, a cycle, a response to the catalogue's own events, and a "
        "response to the events of another layer."
    )
    when = tr(
        "To test for a trend, a season or triggering by another region. It ignores magnitudes, so for aftershocks "
        "ETAS usually has the lower AIC. A rising trend is often just a better network: set a smallest magnitude."
    )
    reading = tr(
        "Times are days from the start. Each event gets the rate just before it, and its chance of being background. "
        "At a branching ratio of 1 the process would grow without end."
    )
    figures = temporal.FIGURES

    def declare(self) -> Parameters:
        blank = tr("Blank is 1, or up to 3 when orders are chosen by AIC.")
        return [
            sets.catalog(),
            sets.min_mag(),
            p.explained(p.integer("TREND_ORDER", tr("Order of the trend (1: constant)"), None, 0, 12), blank),
            p.explained(p.integer("RESPONSE_ORDER", tr("Order of the own response"), None, 0, 12), blank),
            p.integer("HARMONICS", tr("Harmonics of the cycle"), 0, 0, 12),
            p.layer("EXTERNAL", tr("Outside events"), p.PLACES, optional=True),
            p.flag("SELECT", tr("Choose the orders by AIC, up to those given")),
            *p.advanced(
                p.explained(p.integer("EXTERNAL_ORDER", tr("Order of the outside response"), None, 0, 12), blank),
                p.number("PERIOD", tr("Period of the cycle (days)"), 365.25, 1e-3),
            ),
            *temporal.shared("T1=0.01, c=0.1, a1=0.04"),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        fit = sr.fit_hawkes(
            inputs.events(job, every_field=True),
            inputs.layer(job, "ZONES"),
            selection=inputs.selection(job),
            settings=inputs.hawkes_settings(job),
            external=inputs.events(job, "EXTERNAL"),
            forecast=inputs.forecast_settings(job),
            progress=job.progress.part(0.05, 0.95),
        )
        outputs.temporal_fit(job, fit)


ALGORITHM = Hawkes
