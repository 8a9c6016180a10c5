"""The settings that the hazard algorithms share."""

from __future__ import annotations

from ...seismology.catalog.regimes import Regime
from ...seismology.core.errors import InputError
from ...seismology.ground_motion import MODELS
from ...seismology.ground_motion.imt import parse_imts
from ...seismology.hazard.return_periods import return_period
from ...seismology.hazard.settings import HazardSettings
from ...seismology.sources import aftershocks
from ...seismology.sources.aftershocks import Aftershocks
from ...seismology.temporal.omori import Omori
from ..job import Job


def read_settings(job: Job) -> HazardSettings:
    wanted = job.given("AFTERSHOCKS") and job.flag("AFTERSHOCKS")
    return HazardSettings(
        periods=parse_imts(job.text("IMT")),
        models={regime: _weights(job, regime) for regime in Regime},
        finite=job.choice("RUPTURES") == 0,
        max_distance_km=job.optional("MAX_DISTANCE"),
        truncation=job.number("TRUNCATION"),
        mag_step=job.number("MAG_STEP"),
        aftershocks=read_aftershocks(job, 0, job.number("AFTERSHOCK_DAYS")) if wanted else None,
        rupture_step_km=job.optional("RUPTURE_STEP"),
    )


def _weights(job: Job, regime: Regime) -> dict[str, float]:
    names = [MODELS[regime][index].name for index in dict.fromkeys(job.choices(f"{regime.name}_MODELS"))]
    weights = job.numbers(f"{regime.name}_WEIGHTS", positive=False) or [1.0] * len(names)
    if len(weights) != len(names):
        raise InputError(f"{regime.name}_WEIGHTS has {len(weights)} numbers. Give one for each of {', '.join(names)}.")
    return dict(zip(names, weights))


def read_aftershocks(job: Job, start_days: float, end_days: float) -> Aftershocks:
    chosen = (None, aftershocks.CALIFORNIA, aftershocks.ITALY)[job.choice("OMORI")]
    if values := job.numbers("OMORI_VALUES", positive=False):
        if len(values) != 4:
            raise InputError("OMORI_VALUES takes four numbers: a, b, c in days, and p.")
        chosen = Omori(*values)
    omori = aftershocks.BY_REGIME if chosen is None else dict.fromkeys(Regime, chosen)
    return Aftershocks(omori, job.number("AFTERSHOCK_MIN_MAG"), start_days, end_days)


def read_return_periods(job: Job) -> list[float]:
    if not job.given("PROBABILITIES"):
        return job.distinct_numbers("RETURN_PERIODS")
    chances, years = job.distinct_numbers("PROBABILITIES"), job.number("YEARS")
    periods = [return_period(chance / 100, years) for chance in chances]
    pairs = "; ".join(f"{chance:g} % is {period:g} years" for chance, period in zip(chances, periods))
    (job.warn if max(chances) < 1 else job.info)(f"PROBABILITIES are percentages in {years:g} years: {pairs}.")
    return periods
