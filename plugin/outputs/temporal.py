"""The outputs that the models in time share."""

from __future__ import annotations

from typing import Any

from ...seismology.core.messages import Message
from ..job import Job
from .documents import documents
from .vectors import vector


def temporal_fit(job: Job, fit: Any) -> None:
    vector(job, "OUTPUT", fit)
    if fit.zones is not None:
        if not job.given("ZONE_OUTPUT"):
            job.progress.info(Message("For the zones as a layer, set {ZONE_OUTPUT}."))
        vector(job, "ZONE_OUTPUT", fit.zones)
    if fit.forecast is not None:
        vector(job, "FORECAST", fit.forecast)
    documents(job, fit)
    job.set_figures(LOG_LIKELIHOOD=fit.log_likelihood, AIC=fit.aic, BRANCHING_RATIO=fit.branching_ratio)
