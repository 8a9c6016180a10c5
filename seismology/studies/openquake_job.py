"""Run a classical OpenQuake job."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, TooLarge
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.area import Area
from ..geo.raster import RasterGrid
from ..ground_motion import BY_OPENQUAKE_NAME
from ..ground_motion.imt import PGV, imt_name
from ..hazard.job_hazard import JobHazard, as_raster, bands_of
from ..hazard.jobs.calculation import job_curves
from ..hazard.jobs.result import JobCurves
from ..io.nrml.reading import OpenQuakeModel, read_openquake_job
from ..sources.national.job import Job, JobSites
from ..tables.layer import MAX_FEATURES

USUAL_PIXELS, MAX_PIXELS = 5000, 1_000_000
MAX_RASTER_VALUES = 50_000_000


def openquake_job(
    job: str | os.PathLike[str] | OpenQuakeModel,
    extent: Any = None,
    *,
    pixel_size: float | None = None,
    crs: Any = None,
    curves: bool = True,
    scheduler: str = "",
    progress: Progress = LOGGED,
) -> JobHazard:
    """Work out the hazard of a classical OpenQuake job, at its sites and over any extent.

    What is not supported is named and refused before any work. docs/openquake.md lists what is.

    Parameters
    ----------
    job : path or OpenQuakeModel
        A job.ini, or the result of `read_openquake_job`, which can read files outside the job's own folder.
    extent : Extent, or west, east, south and north, optional
        For a raster as well. Each pixel has the ground of the nearest site of the site model, or else the job's
        reference values.
    pixel_size : float, optional
        In the units of the CRS. By default it is a round size that gives up to about 5,000 pixels.
    crs : str, int or pyproj.CRS, optional
        That of the raster; longitude and latitude by default.
    curves : bool
        Whether to keep the curves, which are too many for a layer when the sites are a fine grid.
    scheduler : str
        The address of a Dask scheduler, whose workers then do the work.
    progress : Progress

    Returns
    -------
    JobHazard
        ``to_frame()`` has the probabilities of exceedance in the job's investigation time, and ``maps_frame()`` the
        motions at its poes, each as the mean and the quantiles. ``raster`` is the map, which ``plot()`` draws.
        ``source_layers`` has the sources, which ``plot_sources()`` draws.

    Examples
    --------
    >>> found = sr.openquake_job(sr.load_sample().openquake_job)
    >>> list(found.to_frame().columns)
    ['site_id', 'imt', 'level_g', 'mean', 'q16', 'q84']
    >>> found.maps_frame().shape
    (12, 9)
    """
    area = Area.of(extent, pixel_size, crs)
    if extent is None and pixel_size is not None:
        raise InputError("{PIXEL_SIZE} needs an {EXTENT}. Give both, or neither.")
    model = job if isinstance(job, OpenQuakeModel) else read_openquake_job(job, progress=progress)
    _check_rows(model, curves)
    if any(measure.period == PGV for measure in model.job.measures):
        progress.warn(Message("Levels and motions of PGV are in cm/s, though their fields are named for g."))
    progress.stage(Message("Working out the ground shaking"))
    if extent is None:
        return JobHazard(model, _at_sites(model, curves, scheduler, progress))
    grid = _grid(model.job, area, progress)
    pixels, on_earth = _pixels(model, grid, progress)
    share = len(model.sites) / (len(model.sites) + len(pixels))
    at_sites = _at_sites(model, curves, scheduler, progress.part(0, share))
    maps = job_curves(model.job, pixels, keep_curves=False, scheduler=scheduler, progress=progress.part(share, 1)).maps
    _warn_of_ends(model.job, maps, Message("pixels"), progress)
    values = np.full((maps[0].size, *grid.shape), np.nan, np.float32)
    values[:, on_earth] = maps.reshape(len(maps), -1).T
    return JobHazard(model, at_sites, as_raster(model.job, grid, values))


def _at_sites(model: OpenQuakeModel, with_curves: bool, scheduler: str, progress: Progress) -> JobCurves:
    found = job_curves(model.job, model.sites, with_curves, scheduler, progress)
    _warn_of_ends(model.job, found.maps, Message("sites"), progress)
    return found


def _check_rows(model: OpenQuakeModel, with_curves: bool) -> None:
    measures = model.job.measures
    if (rows := len(model.sites) * len(measures) * len(model.job.poes)) > MAX_FEATURES:
        raise TooLarge(
            "The motions would fill {rows:,} rows, and the limit is {limit:,}. Give fewer sites, measures or poes.",
            rows=rows,
            limit=MAX_FEATURES,
        )
    if with_curves and (rows := len(model.sites) * sum(len(each.levels) for each in measures)) > MAX_FEATURES:
        raise TooLarge(
            "The curves would fill {rows:,} rows, and the limit is {limit:,}. Give fewer sites, or do without curves.",
            rows=rows,
            limit=MAX_FEATURES,
        )


def _grid(job: Job, area: Area, progress: Progress) -> RasterGrid:
    limit = min(MAX_PIXELS, MAX_RASTER_VALUES // len(bands_of(job)))
    return area.grid(area.given_extent(), min(USUAL_PIXELS, limit), progress, limit)


def _pixels(model: OpenQuakeModel, grid: RasterGrid, progress: Progress) -> tuple[JobSites, Array]:
    """The centres that lie on the Earth, with their ground, and which those are."""
    lon, lat = grid.centres()
    on_earth = np.isfinite(lon + lat)
    pixels = model.site_model.at(lon[on_earth], lat[on_earth], progress)
    for branches in model.job.ground_tree.values():
        for branch in branches:
            BY_OPENQUAKE_NAME[branch.value].check_vs30(float(pixels.vs30.min()))
    return pixels, on_earth


def _warn_of_ends(job: Job, maps: Array, places: Message, progress: Progress) -> None:
    """A motion is read between the job's levels, so it can be no higher than they are, and is 0 below them."""
    highest = np.array([measure.levels[-1] for measure in job.measures])
    is_cut = (maps >= highest[:, None] * (1 - 1e-6)).any(axis=(1, 3))
    words = {"total": len(maps), "places": places}
    if is_cut.any():
        progress.warn(
            Message(
                "At {count:,} of {total:,} {places}, {imts} stops at the job's highest level, and is really higher. "
                "Add higher levels.",
                count=int(is_cut.any(axis=1).sum()),
                imts=", ".join(imt_name(each.period) for each, cut in zip(job.measures, is_cut.T) if cut.any()),
                **words,
            )
        )
    if count := int((maps[:, 0] == 0).any(axis=(1, 2)).sum()):
        say = progress.info if maps.any() else progress.warn
        say(
            Message(
                "At {count:,} of {total:,} {places}, a mean motion is 0: it is below the job's lowest level, or no "
                "source is within reach.",
                count=count,
                **words,
            )
        )
