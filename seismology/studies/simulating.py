"""Catalogues simulated from a fit."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..catalog.events import Catalog, Origin
from ..catalog.observation import Observation
from ..core.checks import check_number
from ..core.errors import InputError
from ..core.messages import Message, tr
from ..core.progress import LOGGED, SILENT, Progress
from ..core.times import DAYS_PER_YEAR, from_days, to_days
from ..figures.legends import RATES, Classes, Graduated, Plain, even_breaks
from ..geo.projection import Projection, as_projection
from ..io import saved_models
from ..recurrence.magnitude_law import MagnitudeLaw
from ..reports.run import Run
from ..reports.sections import SECTIONS
from ..spacetime.model import SpaceTimeModel
from ..spacetime.simulation import simulate
from ..spatial.simulation import PointProcess
from ..tables.layer import Layer
from ..temporal import processes, remarks
from ..temporal.runs import Plan
from ..temporal.series import Series


def simulate_catalog(
    model: Any,
    years: float | None = None,
    seed: int = 0,
    progress: Progress = LOGGED,
    *,
    read_crs: Callable[[str], Projection] = as_projection,
) -> Catalog:
    """Draw a catalogue from a Neyman-Scott, smoothing, Hawkes, ETAS or space-time ETAS fit.

    A model in space spreads its events evenly in time, and a model in time puts them all at one place. Space-time ETAS
    clusters them in both. Magnitudes follow Gutenberg-Richter, with the b-value of the fitted events.

    Parameters
    ----------
    model : result or path
        The fit, or its summary as `Run.write_summary` or the plugin saved it. Both give the same events.
    years : float, optional
        How long to simulate from the start of the fit, up to 5,000 years. By default its own time, less its outages.
    seed : int
        The same seed gives the same events.
    progress : Progress
    read_crs : callable, optional
        Turns the WKT of a saved grid into a projection. By default pyproj does; the plugin has QGIS do it.

    Returns
    -------
    Catalog
        Oldest first. It is marked as simulated, and so is every map and report that is made from it.

    Examples
    --------
    >>> fit = sr.fit_hawkes(sr.load_sample().catalog, selection=sr.Selection(min_mag=5))
    >>> events = sr.simulate_catalog(fit, years=10, seed=1)
    >>> events.simulated, float(events.mag.min())
    (True, 5.0)
    """
    if years is not None:
        check_number(years, "{YEARS}", 0.001, 5000)
    check_number(seed, "{SEED}", 0, whole=True)
    if isinstance(model, (str, os.PathLike)):
        with saved_models.saved_summary(Path(model)) as summary:
            return _simulated(summary, years, seed, progress, read_crs)
    summary = json.loads(Run(SILENT).summary(model)) if type(model).__name__ in SECTIONS else {}
    if "model" not in summary:
        raise InputError("A {kind} has no model to simulate. Give a fit in space or time.", kind=type(model).__name__)
    return _simulated(summary, years, seed, progress, read_crs)


def _simulated(
    summary: dict[str, Any], years: float | None, seed: int, progress: Progress, read_crs: Callable[[str], Projection]
) -> Catalog:
    model = summary["model"]
    fitted = observation = saved_models.read_observation(summary)
    if years is not None:
        length = np.timedelta64(round(years * DAYS_PER_YEAR * 86_400), "s")
        observation = Observation(fitted.start, fitted.start + length)
    if summary["algorithm"] == "spacetimeetas":
        events = _in_space_and_time(saved_models.read_space_time(summary), fitted, observation, seed, progress)
    elif model["kind"] == "spatial":
        process = saved_models.read_spatial(model, read_crs)
        magnitudes = saved_models.read_magnitudes(model)
        events = _in_space(process, magnitudes, observation, observation.days / fitted.days, seed)
    else:
        events = _in_time(model, observation, seed, progress)
    progress.report(1)
    events = replace(events.in_time_order(), row=np.arange(len(events)), origin=Origin(simulated=True))
    return replace(events, origin=Origin(_layer_of(events), simulated=True))


def _in_space(
    process: PointProcess, magnitudes: MagnitudeLaw, observation: Observation, growth: float, seed: int
) -> Catalog:
    """A longer time has more clusters by the factor ``growth``, and not larger ones."""
    rng = np.random.default_rng(seed)
    process = replace(process, intensity=process.intensity * growth, kappa_per_km2=process.kappa_per_km2 * growth)
    lon, lat = process.simulate(rng)
    edges = observation.spells.ravel()
    days_of_recording = rng.uniform(0, observation.days, len(lon))
    time = from_days(np.interp(days_of_recording, observation.days_until(edges), to_days(edges)))
    return Catalog.of(time, lon, lat, magnitudes.quantile(rng.random(len(lon))))


def _in_time(model: dict[str, Any], observation: Observation, seed: int, progress: Progress) -> Catalog:
    """The events of an outage still trigger others, but are not recorded."""
    process = saved_models.read_temporal(model)
    spells = to_days(observation.spells)
    start = spells[0, 0]
    past = Series(np.empty(0), np.empty(0), spells - start, np.array(model["external"], dtype=float))
    remarks.on_extrapolation(process, past.end, progress)
    plan = Plan(0, past.end, saved_models.read_magnitudes(model), seed=seed)
    run = processes.simulate(process, past, plan, progress)
    if run.stopped[0]:
        raise InputError("The simulation grew without end, or past its limit of events. Simulate fewer {YEARS}.")
    progress.info(Message("The model has no space, so every event lies at the middle of the fitted ones."))
    lon, lat = model["middle"]
    events = Catalog.of(from_days(start + run.days), lon, lat, run.mag)
    return events[~observation.in_gap(events.time)]


def _in_space_and_time(
    model: SpaceTimeModel, fitted: Observation, observation: Observation, seed: int, progress: Progress
) -> Catalog:
    """It starts as long before as the fit lasted, so that the first events have a past. Those outside still trigger."""
    start, end = to_days(observation.start), to_days(observation.end)
    run = simulate(model, None, float(start - fitted.days), float(end), seed, progress=progress)
    events = Catalog.of(from_days(run.days), run.lon, run.lat, run.mag)
    events = events[(events.time >= observation.start) & ~observation.in_gap(events.time)]
    return events[model.region.contains(events.lon, events.lat)]


def _layer_of(events: Catalog) -> Layer:
    """Coloured by magnitude, since the events have no depths."""
    if np.isnan(events.mag).any():
        return events.to_layer().styled(Plain())
    classes = Classes(tr("Magnitude"), tr("(simulated)"), even_breaks(events.mag, 5), RATES[1:])
    return events.to_layer().styled(Graduated("mag", classes, mag_field="mag"))
