"""Whether a fit's split into background and triggered events can be believed.

A response that lasts about as long as the record acts as a trend, and a negative one lets the background exceed the
rate observed. Either can have the highest likelihood in a series with no triggering at all.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Union

import numpy as np
from scipy.special import gammaincc

from ..core.progress import SILENT, Progress
from .etas import fitting as etas
from .etas.omori_sums import omori_integral
from .hawkes import fitting as hawkes
from .hawkes.model import Orders

AnyEstimate = Union[hawkes.HawkesEstimate, etas.EtasEstimate]
LATE = 0.1
"""A delay, as a share of the record's length."""
NEGLIGIBLE = 0.05
"""A share of the events."""
TRENDS = (2, 4, 6)
"""The orders of trend that are tried in place of a response."""


def background_count(fit: AnyEstimate) -> float:
    """The background events expected during the recording."""
    return float(fit.intensity.compensator(np.array([fit.intensity.series.end]), part=0)[0])


def inhibits(fit: AnyEstimate, margin: float = NEGLIGIBLE) -> bool:
    """The own response, or both together, take events away."""
    return fit.branching_ratio < -margin or background_count(fit) > (1 + margin) * len(fit.intensity.series.fitted)


def acts_as_trend(fit: AnyEstimate, progress: Progress = SILENT) -> bool:
    """A response is slow, or a trend in place of the own response fits as well."""
    if _is_slow(fit):
        return True
    if not fit.branching_ratio > NEGLIGIBLE:
        return False
    base = fit.model.orders if isinstance(fit, hawkes.HawkesEstimate) else Orders()
    period = fit.model.period_days if isinstance(fit, hawkes.HawkesEstimate) else 1.0
    trends = (base._replace(trend=order, response=0) for order in TRENDS if order > base.trend)
    return any(_bic(hawkes.estimate(fit.intensity.series, each, period, progress)) < _bic(fit) for each in trends)


def _is_slow(fit: AnyEstimate) -> bool:
    """A response that matters has most of its effect late."""
    series = fit.intensity.series
    late = LATE * series.end
    if isinstance(fit, etas.EtasEstimate):
        early, whole = omori_integral(np.array([late, series.end]), fit.model.c, fit.model.p)
        return bool(fit.branching_ratio > NEGLIGIBLE and early < whole / 2)
    model = fit.model
    for rate, part, sources in zip(model.decay_rates, model.orders.response_parts, (series.days, series.external)):
        sizes = np.abs(model.weights[part]) * len(sources) / len(series.fitted)
        late_shares = gammaincc(np.arange(len(sizes)) + 1, rate * late)
        if sizes.sum() > NEGLIGIBLE and sizes @ late_shares > sizes.sum() / 2:
            return True
    return False


def without_idle_responses(fit: AnyEstimate, progress: Progress = SILENT) -> AnyEstimate:
    """Of a fit and those with simpler responses or none, the one of least BIC in which no response takes events away.

    AIC is too lenient here: a search over decay rates often finds one that fits by chance.
    """
    series = fit.intensity.series
    if isinstance(fit, etas.EtasEstimate):
        steady = replace(fit.model, mu=series.mean_rate, K=0.0)
        return min(replace(etas.evaluate(steady, series, progress), free=1), fit, key=_bic)
    full = fit.model.orders
    if not full.trend:
        return fit
    owns, others = ({0, min(order, 1), order} for order in full.of_responses)
    fewer = {full._replace(response=own, external=other) for own in owns for other in others}
    fits = [hawkes.estimate(series, orders, fit.model.period_days, progress) for orders in sorted(fewer - {full})]
    return min([*fits, fit], key=lambda each: (inhibits(each, 1e-3), _bic(each)))


def _bic(fit: AnyEstimate) -> float:
    bic = fit.free * np.log(len(fit.intensity.series.fitted)) - 2 * fit.log_likelihood
    return float(np.nan_to_num(bic, nan=np.inf))
