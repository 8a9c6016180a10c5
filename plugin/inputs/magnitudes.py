"""The settings of the Gutenberg-Richter and extreme-value fits.

A dialog shows every parameter, whatever the method, so one that has no effect gets a warning and not an error.
"""

from __future__ import annotations

from typing import Any

from ... import seismology as sr
from ...seismology.core.errors import InputError
from ...seismology.core.messages import Message, parameter
from ..job import Job

SKIP_EMPTY_BLOCKS = 1


def recurrence_settings(job: Job) -> sr.RecurrenceSettings:
    method = sr.RecurrenceMethod(job.choice("METHOD"))
    completeness: dict[str, Any]
    if method == sr.RecurrenceMethod.WEICHERT:
        completeness = {"periods": _completeness_table(job), "mmax": job.number("MMAX")}
        _warn_if_set(job, "MC_METHOD", "MC")
    else:
        completeness = _mc(job)
        _warn_if_set(job, "COMPLETENESS", "MMAX")
    resamples = _optional_count(job, "BOOTSTRAP")
    if resamples and not method.has_bootstrap:
        _warn_if_set(job, "BOOTSTRAP")
        resamples = 0
    return sr.RecurrenceSettings(
        method=method,
        bin_width=job.number("BIN_WIDTH"),
        min_events=job.integer("MIN_EVENTS"),
        target_mag=job.number("TARGET_MAG"),
        resamples=resamples,
        seed=job.integer("SEED"),
        **completeness,
    )


def extreme_settings(job: Job) -> sr.ExtremeSettings:
    mc = job.optional("MC")
    if mc is not None and job.choice("EMPTY_BLOCKS") == SKIP_EMPTY_BLOCKS:
        job.progress.warn(Message("{MC} is not used, because empty blocks are skipped."))
        mc = None
    choices: dict[str, Any] = {name.lower(): job.choice(name) for name in ("METHOD", "BLOCK", "EMPTY_BLOCKS")}
    return sr.ExtremeSettings(
        return_periods=job.distinct_numbers("RETURN_PERIODS"),
        mc=mc,
        min_blocks=job.integer("MIN_BLOCKS"),
        simulations=_optional_count(job, "SIMULATIONS"),
        seed=job.integer("SEED"),
        **choices,
    )


def _optional_count(job: Job, name: str) -> int | None:
    return job.integer(name) if job.given(name) else None


def _mc(job: Job) -> dict[str, Any]:
    mc_method = sr.McMethod(job.choice("MC_METHOD"))
    mc = job.optional("MC")
    if mc is not None and mc_method == sr.McMethod.AUTOMATIC:
        job.progress.info(Message("{MC} is given, so Mc is fixed at {mc:g}.", mc=mc))
    elif mc is not None and mc_method != sr.McMethod.FIXED:
        job.progress.warn(Message("{MC} is not used, because {MC_METHOD} is not fixed."))
        mc = None
    return {"mc_method": mc_method, "mc": mc}


def _warn_if_set(job: Job, *names: str) -> None:
    for name in names:
        default = job.algorithm.parameterDefinition(name).defaultValue()
        if name == "COMPLETENESS":  # a table that was left alone may still hold blank cells
            is_set = isinstance(job.raw(name), (str, list)) and any(job.raw(name))
        else:
            is_set = job.optional(name) not in (None, default)
        if is_set:
            job.progress.warn(Message("{name} is not used by this {METHOD}.", name=parameter(name)))


def _completeness_table(job: Job) -> dict[float, float]:
    """Years and magnitudes cannot be mistaken for each other, so a row may have them either way round."""
    cells = job.numbers("COMPLETENESS")
    rows = [(min(pair), max(pair)) for pair in zip(cells[::2], cells[1::2])]
    if not rows or len(cells) % 2 or not all(mag <= 10 < year <= 2200 for mag, year in rows):
        raise InputError(
            "Weichert's method needs {COMPLETENESS:periods}: rows of a year and a magnitude, such as 1964, 5.5."
        )
    return dict(sorted(rows, reverse=True))
