"""A forecast of the aftershocks of an ongoing sequence, from a catalogue."""

from __future__ import annotations

import numbers
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..catalog.dates import as_time
from ..catalog.events import MAG_TOLERANCE, Catalog
from ..catalog.observation import Selection
from ..catalog.regimes import Regime
from ..core.arrays import Array
from ..core.checks import check_choice, check_kind, check_number
from ..core.effects import MinorWarning
from ..core.errors import InputError
from ..core.messages import Assumption, Message
from ..core.progress import LOGGED, Progress
from ..core.times import iso, to_days
from ..geo.area import Area
from ..geo.raster import Raster, RasterGrid
from ..hazard.engine.vs30 import VS30_RANGE
from ..hazard.ground import SOIL_VS30, warn_of_rock_models
from ..hazard.settings import HazardSettings
from ..io.rasters import as_raster
from ..quality.outages import outages_of
from ..quality.suspects import SuspectUse
from ..risk.aftershock_maps import AftershockForecast
from ..risk.rupture import USUAL_DEPTH_KM, Earthquake, chosen_regime
from ..risk.sequence_shaking import ShakingModel, vs30_of_pixels
from ..spacetime.forecast.forecasting import forecast_sequence
from ..spacetime.forecast.main_shock import find_main_shock, near_extent, reach_km, whole_extent
from ..spacetime.forecast.result import SequenceForecast
from ..spacetime.history import History
from ..spacetime.model import SpaceTimeModel
from ..tables.timezones import time_zone
from .forecast_models import check_covers, fitted_model, given_model
from .ongoing import at_like_depths, known_events, leading_events, recorded_until, tell_of_rivals
from .selecting import EVERYTHING, events_for

USUAL_PIXELS, MAX_PIXELS = 20_000, 250_000
LONGEST_DAYS = 365
DEPTH_QUANTILES = (1 / 6, 1 / 2, 5 / 6)
MOST_CAPPED = 0.025
"""More would reach into the 95 % ranges."""
INSTANT = np.timedelta64(1, "ms")


def aftershock_forecast(
    catalog: Any,
    model: Any = None,
    *,
    moment: Any = None,
    days: float = 7.0,
    extent: Any = None,
    pixel_size: float | None = None,
    crs: Any = None,
    selection: Selection = EVERYTHING,
    suspects: SuspectUse | str | int = SuspectUse.LEAVE_OUT,
    intensity: int = 6,
    regime: Any = None,
    models: Any = None,
    vs30: Any = SOIL_VS30,
    local_zone: str = "UTC",
    simulations: int = 10_000,
    seed: int = 0,
    progress: Progress = LOGGED,
) -> AftershockForecast:
    """Forecast the aftershocks of an ongoing sequence: how many, where, and the chance of damaging shaking.

    A space-time ETAS model, updated by the sequence so far, is simulated onwards from ``moment``. No later event has
    any effect. docs/aftershock-forecast.md has the rules.

    Parameters
    ----------
    catalog : path, frame or Catalog
        Years of events up to the moment, not declustered.
    model : path or result of `space_time_etas`, optional
        A fit, or its summary. By default one is fitted around the sequence, to the events up to the moment.
    moment : time, optional
        The start of the forecast, in UTC. By default the selection's end, or else the time of the last event.
    days : float
        How long the maps and the simulated catalogues last, up to a year.
    extent : tuple or Extent, optional
        West, east, south, north; by default around the liveliest sequence. The table counts the events inside.
    pixel_size : float, optional
        In the units of ``crs``. By default a round size that gives up to 20,000 pixels. The limit is 250,000.
    crs : str, int or pyproj.CRS, optional
        That of the maps; longitude and latitude by default.
    selection : Selection, optional
        Its dates and smallest magnitude are those of the fit. Outages, and depths that suit the sequence, are found
        unless it gives them.
    suspects : str
        "leave out" or "keep" the events that `find_suspects` takes for false.
    intensity : int
        The class of MMI, from 5 to 9, whose chance is mapped. Damage begins at 6.
    regime : Regime or str, optional
        "crust", "interface", "slab" or "stable". By default it follows from the main shock's depth and magnitude.
    models : mapping or str, optional
        Ground-motion models by regime, or a preset, as in `HazardSettings`.
    vs30 : float, Raster or path
        In m/s; by default soil, as in `scenario`.
    local_zone : str
        The time zone of the advisory, such as "WIB" or "+07:00".
    simulations : int
        The number of simulated futures, from 100 to 100,000.
    seed : int
    progress : Progress

    Returns
    -------
    AftershockForecast
        ``to_raster()`` has the expected events in each pixel, ``shaking_map()`` the chance of the intensity, and
        ``plot()`` draws either. ``to_frame()`` is the table. ``write_catalogs(path)`` and ``write_gridded(path)`` are
        for pyCSEP. The report of a `Run` is the advisory.

    Examples
    --------
    >>> found = sr.aftershock_forecast(sr.load_sample().catalog, moment="2016-07-09", simulations=200)
    >>> sorted(set(found.to_frame().days)), found.shaking_map().names
    ([1.0, 7.0, 30.0, 365.0], ('MMI VI',))
    """
    check_kind(selection, Selection)
    check_number(days, "{DAYS}", 0.01, LONGEST_DAYS)
    check_number(intensity, "{INTENSITY}", 5, 9, whole=True)
    check_number(simulations, "{SIMULATIONS}", 100, 100_000, whole=True)
    check_number(seed, "{SEED}", 0, whole=True)
    time_zone(str(local_zone))
    use = check_choice(suspects, SuspectUse, "{SUSPECTS}")
    regime = None if regime is None else check_choice(regime, Regime, "{REGIME}")
    area = Area.of(extent, pixel_size, crs)
    settings = HazardSettings(models={} if models is None else models)
    ground = _ground(vs30, progress)

    everything = events_for(catalog, selection, progress)
    now = _moment(moment, selection, everything, progress)
    events = known_events(everything, now, use, progress)
    until = recorded_until(events, now, progress)
    now, until = (time + INSTANT * (events.time[-1] == time) for time in (now, until))  # an event just then is past
    selection = replace(selection, gaps=selection.gaps if len(selection.gaps) else outages_of(events)[0])
    events, leader, grid = _sequence_area(events, now, area, selection, progress)
    whole = whole_extent(grid.extent, leader.lon[0], leader.lat[0], leader.mag[0])

    if model is None:
        start = selection.start
        used = fitted_model(events, until, whole or grid.extent, selection, progress.part(0, 0.3))
    else:
        used, start = given_model(model, events, now, progress)
        check_covers(used, leader, grid, progress)
        if selection.min_mag not in (None, used.m0) or selection.start is not None:
            progress.warn(MinorWarning("{MIN_MAG} and {START} are for the fit, and have no effect with a {MODEL}."))
    past, day = _history(events, start, until, used, selection.gaps), float(to_days(now))
    progress.stage(Message("Simulating the sequence"))
    depth_km = events.depth_km[past.row]
    known: dict[str, Any] = {
        "depth_km": depth_km,
        "main_shock": find_main_shock(used, past, day, grid.extent, depth_km),
    }
    forecast_on = partial(forecast_sequence, used, past, day, days, seed=seed, catalogs=simulations, **known)
    found = shaken_by = forecast_on(grid=grid, progress=progress.part(0.3, 1 if whole is None else 0.65))
    if whole is not None:  # events beyond the map shake it too
        shaken_by = forecast_on(grid=RasterGrid.fitting(whole, USUAL_PIXELS), progress=progress.part(0.65, 1))
    _remark(found, simulations, whole is not None, progress)

    main_shock = events[past.row[[] if found.main_shock is None else [found.main_shock.index]]]
    on_map = events[grid.pixel_of(events.lon, events.lat) >= 0]
    aftershocks = on_map[on_map.time > (main_shock.time[0] if len(main_shock) else now)]
    listed = (aftershocks.mag[:, None] >= found.table.magnitudes - MAG_TOLERANCE).sum(axis=0)
    found = replace(found, table=replace(found.table, observed=listed))  # with those under the model's magnitudes
    depths_km = np.append(main_shock.depth_km, aftershocks.depth_km) if len(main_shock) else on_map.depth_km
    depths_km, shaking = _shaking_model(main_shock, depths_km, intensity, regime, settings, progress)
    vs30_of_pixels(ground, grid, shaking)
    progress.report(1)
    return AftershockForecast(
        found,
        found if whole is None else shaken_by,
        used,
        main_shock,
        aftershocks,
        depths_km,
        shaking,
        ground,
        str(local_zone),
        seed,
        events.simulated,
    )


def _ground(vs30: Any, progress: Progress) -> float | Raster:
    if not isinstance(vs30, numbers.Real):
        return as_raster(vs30, "{VS30_RASTER:vs30}", bands=1)
    check_number(vs30, "{VS30}", *VS30_RANGE)
    progress.info(Assumption("The ground has a Vs30 of {vs30:g} m/s everywhere.", vs30=vs30))
    return float(vs30)


def _moment(given: Any, selection: Selection, events: Catalog, progress: Progress) -> np.datetime64:
    if not len(events):
        raise InputError("The catalogue has no events. Choose one that has some.")
    if (moment := as_time(given, "{FROM:moment}")) is None:
        moment = events.time.max() if selection.end is None else selection.end - INSTANT
        progress.info(Message("{FROM:moment} is blank, so it is the catalogue's end, {time}.", time=iso(moment)))
    if selection.start is not None and selection.start >= moment:
        raise InputError("{START} is that of the fit, and must be earlier than {FROM:moment}.")
    return moment


def _sequence_area(
    events: Catalog, now: np.datetime64, area: Area, selection: Selection, progress: Progress
) -> tuple[Catalog, Catalog, RasterGrid]:
    """The events at the depths of the sequence, its leading shock, and the grid of the maps."""
    depths = Selection(max_depth_km=selection.max_depth_km)
    events = depths.keep(events, depths.exclusions(events), progress)
    if area.extent is None:
        leaders = leading_events(events, now)
        tell_of_rivals(leaders, progress)
    else:
        if not (is_near := near_extent(area.extent, events.lon, events.lat, events.mag)).any():
            area.extent_for(events.lon, events.lat)  # refuses it
        leaders = leading_events(events[is_near], now)
    if selection.max_depth_km is None:
        events = at_like_depths(events, leaders.depth_km[0], progress)
    bounds = area.extent_around(leaders.lon[0], leaders.lat[0], float(reach_km(leaders.mag[0])))
    return events, leaders[:1], area.grid(bounds, USUAL_PIXELS, progress, MAX_PIXELS)


def _history(
    events: Catalog, start: np.datetime64 | None, until: np.datetime64, model: SpaceTimeModel, gaps: Array
) -> History:
    """Events before the fit's start only trigger, since the record may be incomplete there."""
    days, end = to_days(events.time), float(to_days(until))
    first = days[0] if start is None else np.clip(to_days(start), days[0], end)
    when: dict[str, Any] = {"start": first, "end": end, "gaps": to_days(gaps)}
    return History.of(days, events.lon, events.lat, events.mag, m0=model.m0, region=model.region, **when)


def _remark(found: SequenceForecast, asked: int, is_cut: bool, progress: Progress) -> None:
    if found.futures.count < asked:
        words = {"count": found.futures.count}
        progress.info(Message("The futures have so many events that {count:,} are simulated.", **words))
    if found.capped_share > MOST_CAPPED:
        progress.warn(
            Message(
                "{share:.0%} of the futures ran away and were stopped, so the highest counts are too low.",
                share=found.capped_share,
            )
        )
    if found.main_shock is None:
        progress.warn(MinorWarning("No sequence stands out on the map, so the forecast is that of a usual time."))
    elif is_cut:
        progress.warn(
            MinorWarning("{EXTENT} cuts the sequence. Events outside it shake the map, but are not in the table.")
        )


def _shaking_model(
    shock: Catalog,
    depths_km: Array,
    intensity: int,
    regime: Regime | None,
    settings: HazardSettings,
    progress: Progress,
) -> tuple[Array, ShakingModel]:
    """With the depths that are known, or else the regime's usual one."""
    known = np.clip(depths_km[np.isfinite(depths_km)], 0, 700)
    mag, depth_km = (shock.mag[0], shock.depth_km[0]) if len(shock) else (3, np.nan)
    if np.isnan(depth_km) and len(known):
        depth_km = np.median(known)
    depth = None if np.isnan(depth_km) else float(np.clip(depth_km, 0, 700))
    regime = chosen_regime(Earthquake(mag=float(np.clip(mag, 3, 9.7)), depth_km=depth, regime=regime), progress)
    if not len(known):
        known = np.array([USUAL_DEPTH_KM[regime]])
        progress.info(Assumption("No depth is known, so events are taken to be {km:g} km deep.", km=known[0]))
    model = ShakingModel(int(intensity), regime, tuple(np.quantile(known, DEPTH_QUANTILES).round().tolist()), settings)
    warn_of_rock_models(model.models, progress)
    return known, model
