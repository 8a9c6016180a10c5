"""The warnings, and the keys of the summary, that belong to one model in time."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from ...seismology.errors import InputError
from ...seismology.recurrence.magnitude_law import MagnitudeLaw
from ...seismology.temporal.etas.fitting import EtasFit
from ...seismology.temporal.hawkes.fitting import HawkesFit
from ..job import Job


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
    return {"orders": orders._asdict(), "min_intensity": lowest, "goes_negative": negative}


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
