"""The warnings, and the keys of the summary, that belong to one model in time."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from ...seismology.core.errors import InputError
from ...seismology.core.times import DAYS_PER_YEAR
from ...seismology.recurrence.magnitude_law import MagnitudeLaw
from ...seismology.temporal.etas.fitting import EtasFit
from ...seismology.temporal.etas.model import Etas
from ...seismology.temporal.hawkes.fitting import HawkesFit
from ...seismology.temporal.hawkes.model import Hawkes
from ...seismology.temporal.triggering import AnyFit, acts_as_trend, holds_back
from ..job import Job

FAR_PAST = 0.25
"""The share of its own length by which a record can be extended without a warning."""


def hawkes_remarks(job: Job, fit: HawkesFit) -> dict[str, Any]:
    (day, lowest), series, orders = fit.lowest, fit.intensity.series, fit.model.orders
    mean = len(series.fitted) / series.observed_days
    negative = bool(lowest < -1e-9 * mean)
    if negative:
        job.warn(f"The intensity goes negative, to {lowest:.3g} a day at day {day:.1f}, so the likelihood is void.")
    elif lowest < 1e-3 * mean and orders.trend and not job.given("PARAMETERS"):
        job.warn(f"The fit is held back where the intensity touches 0, at day {day:.1f}, so its errors are rough.")
    if orders.external and not len(series.external):
        job.warn("There are no outside events, so the b parameters have no effect.")
    if 0 < (missing := np.isnan(series.mag).sum()) < len(series.mag):
        job.warn(
            f"{missing:,} events have no magnitude. They are fitted, and simulations take them to be as large as the "
            "rest. To leave them out, set MIN_MAG."
        )
    return {"orders": orders._asdict(), "min_intensity": lowest, "goes_negative": negative}


def warn_of_false_triggering(job: Job, fit: AnyFit) -> None:
    if acts_as_trend(fit, job.progress.quiet()):
        job.warn(
            "Triggering cannot be told from a changing background here. Do not rely on the branching ratio, the "
            "background rate or p_background. Raise MIN_MAG if the network grew, or try a Hawkes process with a trend."
        )
    elif holds_back(fit):
        job.warn(
            "A response is negative: events hold later ones back. The background rate and p_background then lose "
            "their meaning. This is often chance, or declustered input: compare the AIC without that response."
        )


def warn_of_extrapolation(job: Job, model: Hawkes | Etas, end: float) -> None:
    """For a simulation that goes on to the day ``end``, counted from the start of the record."""
    if not isinstance(model, Hawkes) or end < 1.001 * model.span_days:
        return
    far, days = end > (1 + FAR_PAST) * model.span_days, np.linspace(model.span_days, end, 2000)
    if model.orders.trend > 1:
        trend = model.weights[: model.orders.trend] @ model.background_terms(days)[: model.orders.trend]
        if far:
            job.warn(
                f"The trend was fitted to {model.span_days / DAYS_PER_YEAR:.3g} years and is carried on to year "
                f"{end / DAYS_PER_YEAR:.3g}, where it may be far off. Simulate less time, or fit with TREND_ORDER 1."
            )
        for day in days[trend <= 0][:1]:
            job.warn(f"The trend falls to 0 in year {day / DAYS_PER_YEAR:.3g}, so the background events die out.")
    if model.orders.external and far:
        job.warn("No outside events are known after the record, so the simulation lacks those that they would trigger.")


def etas_remarks(job: Job, fit: EtasFit, law: MagnitudeLaw) -> dict[str, Any]:
    if fit.at_bounds:
        job.warn(f"{' and '.join(fit.at_bounds)} ended at a limit of the search: the data do not pin the model down.")
    if law.small_share:
        job.warn(f"The catalogue is complete only from magnitude {law.mmin:g}, which biases the fit. Raise MIN_MAG.")
    elif law.b < 0.6:
        job.warn(
            f"The magnitudes have a b of only {law.b:.2f}, so the catalogue is probably not complete. Raise MIN_MAG."
        )
    try:
        omori = fit.omori(law)
    except InputError:
        job.warn("The fit gives no usable Omori values.")
        return {"reference_mag": fit.model.reference_mag, "omori": None}
    job.results["OMORI_VALUES"] = ", ".join(f"{value:.4g}" for value in asdict(omori).values())
    job.info(f"For aftershock hazard, OMORI_VALUES is {job.results['OMORI_VALUES']}.")
    if not 0.5 < (excess := fit.omori_excess(law)) < 2:
        job.warn(
            f"OMORI_VALUES gives the largest event {excess:.2g} times the direct aftershocks that this fit does, "
            "because alpha is far from b ln 10. For hazard, prefer a published set of Omori values."
        )
    return {"reference_mag": fit.model.reference_mag, "omori": asdict(omori)}
