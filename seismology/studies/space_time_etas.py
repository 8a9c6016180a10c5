"""ETAS in space and time: fit it to a catalogue, score it on later events, and read it back."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, cast

import numpy as np

from ..catalog.dates import as_time
from ..catalog.observation import Selection
from ..core.checks import check_choice
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.area import Area
from ..io import saved_models
from ..quality.suspects import SuspectUse, suspects_of, without_suspects
from ..spacetime.chosen import ChosenEvents
from ..spacetime.fitting import PlainFit, Status, fit_plain
from ..spacetime.history import History
from ..spacetime.map_fitting import fit_map_model
from ..spacetime.map_scoring import score_model
from ..spacetime.mixture import MapShares, fit_map_shares
from ..spacetime.model import SpaceTimeModel
from ..spacetime.next_event.model import fit_next_event
from ..spacetime.result import FAILURES, SECOND, Estimate, EtasModel, SpaceTimeFit
from ..spacetime.scoring import Score
from ..spacetime.smoothing import smooth_background
from .etas_events import choose_events
from .selecting import EVERYTHING, events_for

MAP_PIXELS, MOST_PIXELS = 100_000, 2_000_000
RATIO = "branching_ratio"
OFTEN_VAGUE = ("log10_k0", "log10_tau")
"""k0 trades against d and rho while the number of aftershocks stays put, and tau is often as long as the record."""


def space_time_etas(
    catalog: Any,
    window: Any = None,
    *,
    model: EtasModel | str | int = EtasModel.BEST,
    test_end: Any = None,
    extent: Any = None,
    pixel_size: float | None = None,
    crs: Any = None,
    suspects: SuspectUse | str | int = SuspectUse.LEAVE_OUT,
    selection: Selection = EVERYTHING,
    progress: Progress = LOGGED,
) -> SpaceTimeFit:
    """Fit a background rate plus aftershocks that fade with time and distance.

    For an earlier event m units above the smallest magnitude, s days ago and r km away, the plain model's rate is
    mu + sum of k0 exp(a m) exp(-s / tau) (s + c)^-(1 + omega) (r^2 + d exp(gamma m))^-(1 + rho).

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        Not declustered. Events before the start, or just outside the study area, trigger but are not fitted.
    window : path or GeoDataFrame, optional
        The study area, as polygons in any CRS.
    model : EtasModel or str
        "best" or "plain".
    test_end : str, datetime or datetime64, optional
        Events from the selection's end to this time are scored with frozen parameters.
    extent : Extent, GeoDataFrame, or west, east, south and north, optional
        The study area, instead of a window. With neither, it is a rectangle around the events.
    pixel_size : float, optional
        Of the map, in the units of the CRS. By default, a round size that gives up to about 100,000 pixels.
    crs : str, int or pyproj.CRS, optional
        That of the extent and the map; longitude and latitude by default.
    suspects : str
        "leave out" or "keep" the events that `find_suspects` takes for false.
    selection : Selection
        Its smallest magnitude is included, and is the model's m0; by default, the magnitude of completeness. Without a
        start, the first tenth of the record only triggers. Without outages, they are found.
    progress : Progress

    Returns
    -------
    SpaceTimeFit
        ``status`` is "ok", "no triggering", "not converged" or "runs away"; only the first has a ``model``, a
        ``to_raster()`` and a ``plot()`` of the background. ``parameter_frame()`` has the estimates and their errors,
        and ``to_frame()`` the events with ``p_background``. ``test`` has ``events``, ``temporal`` and ``spatial``.

    References
    ----------
    Mizrahi, Nandan and Wiemer (2021), Seismological Research Letters 92, 2333-2342.

    Examples
    --------
    >>> early = sr.Selection(min_mag=4.8, end=2020)
    >>> fit = sr.space_time_etas(sr.load_sample().catalog, selection=early, test_end=2022)
    >>> fit.status, fit.test.total > fit.scores["poisson"].total
    ('ok', True)
    """
    kind, use = check_choice(model, EtasModel, "{MODEL}"), check_choice(suspects, SuspectUse, "{SUSPECTS}")
    area, test_end = Area.of(extent, pixel_size, crs), as_time(test_end, "{TEST_END}")
    everything = without_suspects(suspects_of(events_for(catalog, selection, progress), progress), use, progress)
    chosen = choose_events(everything, window, area, selection, test_end, progress)
    frame = area.extent or chosen.region.extent.in_projection(area.projection)
    grid = area.grid(frame, MAP_PIXELS, progress, MOST_PIXELS)

    fitted = 0.9 if chosen.test is None else 0.4
    found = estimate(chosen.history, kind, progress.part(0, fitted))
    _remark(found, kind, progress)
    scores, map_shares = ({}, None) if chosen.test is None else _scores(found, chosen, kind, progress.part(fitted, 0.9))
    share = None
    if found.status is Status.OK:
        progress.stage(Message("Mapping the background"))
        background = found.model.background
        if kind is EtasModel.PLAIN:
            background = smooth_background(chosen.history, found.p_background, progress)
        share = background.on_grid(grid, progress)
        if not share.any():
            raise InputError("No pixel has its centre in the study area. Choose a smaller {PIXEL_SIZE}.")
    progress.report(1)
    return SpaceTimeFit(kind, chosen, found, scores, grid, share, map_shares)


def read_space_time_model(model: Any) -> SpaceTimeModel:
    """Read the model of a space-time ETAS fit, as forecasts and simulations use it.

    A file of another algorithm, of a newer release, or of a fit that is not stable is refused, as is a damaged one.

    Parameters
    ----------
    model : path or SpaceTimeFit
        The summary of `space_time_etas`, as `Run.write_summary` or the plugin saved it; or the fit itself.

    Returns
    -------
    SpaceTimeModel
        With ``parameters`` and their ``covariance``, ``m0``, ``b_value``, ``mmax``, ``region`` and ``background``.

    Examples
    --------
    >>> fit = sr.space_time_etas(sr.load_sample().catalog, selection=sr.Selection(min_mag=4.8))
    >>> sr.Run().write_summary(fit, "etas.json")
    >>> sr.read_space_time_model("etas.json").parameters == fit.model.parameters
    True
    """
    if isinstance(model, SpaceTimeModel):
        return model
    if isinstance(model, SpaceTimeFit):
        return model.model
    if not isinstance(model, (str, os.PathLike)):
        raise InputError("{MODEL} is a {kind}. Give a space-time ETAS fit or its summary.", kind=type(model).__name__)
    with saved_models.saved_summary(Path(model)) as summary:
        return saved_models.read_space_time(summary)


def estimate(history: History, kind: EtasModel, progress: Progress) -> Estimate:
    """The branching model of either kind."""
    progress.stage(Message("Fitting the model"))
    fit = fit_plain(history, progress=progress) if kind is EtasModel.PLAIN else fit_map_model(history, progress)
    if fit.status is Status.TOO_FEW:
        raise InputError("{reason}", reason=FAILURES[fit.status])
    if isinstance(fit, PlainFit):
        model, is_held = SpaceTimeModel.of(history, fit.parameters, fit.covariance), RATIO in fit.at_bound
    else:
        model, is_held = cast(SpaceTimeModel, fit.model), fit.held_stable
    vague = tuple(name for name in dict.fromkeys(fit.at_bound + fit.unidentified) if name != RATIO)
    return Estimate(fit.status, model, fit.log_likelihood, fit.branching_ratio, fit.p_background, vague, is_held)


def _remark(found: Estimate, kind: EtasModel, progress: Progress) -> None:
    """What most sound fits share is a note and no warning, such as a plain fit that is held stable."""
    if found.status is not Status.OK:
        progress.warn(Message("{reason} So there is no map and no model.", reason=FAILURES[found.status]))
        return
    if found.held_stable:
        (progress.info if kind is EtasModel.PLAIN else progress.warn)(found.held_note())
    if found.unidentified:
        is_usual = all(name.removeprefix(SECOND) in OFTEN_VAGUE for name in found.unidentified)
        (progress.info if is_usual else progress.warn)(found.unidentified_note())


def _scores(
    found: Estimate, chosen: ChosenEvents, kind: EtasModel, progress: Progress
) -> tuple[dict[str, Score], MapShares | None]:
    """The default's score comes first."""
    history, test, shares = chosen.history, chosen.test_history, None
    scored = 0.2 if kind is EtasModel.BEST else 1
    progress.stage(Message("Scoring the later events"))
    scores = {"map_model": score_model(found.model, test, progress.part(0, scored)), "poisson": _poisson(history, test)}
    if kind is EtasModel.BEST:
        progress.stage(Message("Fitting the next-event model"))
        next_event = fit_next_event(history, progress=progress.part(0.2, 0.6))
        scores = {"next_event": next_event.score(test, progress.part(0.6, 0.75)), **scores}
        shares = fit_map_shares(history, found.model, progress.part(0.75, 1))
    if shares is not None:
        progress.info(shares.described())
        scores = {"mixture": shares.mixed(scores["next_event"], scores["map_model"]), **scores}
    return scores, shares


def _poisson(fitted: History, test: History) -> Score:
    """At the mean rate of the fitted events, and even in space."""
    rate = len(fitted.targets) / fitted.duration
    rates = np.full(len(test.targets), rate)
    return Score(rates, rates / test.region.area_km2, rate * test.duration)
