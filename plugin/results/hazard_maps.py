"""Hazard maps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from osgeo import gdal

from ...seismology.core.arrays import Array
from ...seismology.core.progress import Progress
from ...seismology.figures.legends import BLUES, SHAKING, Classes, even_breaks, log_breaks
from ...seismology.figures.maps import Backdrop, raster_map
from ...seismology.geo.raster import Raster
from ...seismology.hazard.maps import HazardMap
from ...seismology.reports.page import Page
from ..i18n import tr
from ..job import Job
from ..legacy import stream_raster, write_report, write_summary
from .hazard_assumptions import describe_model

_BREAKS_G = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.5, 2, 3, 5)
PICTURED_BANDS = 6


def shaking_classes(values: Array, imt: str, years: float) -> Classes:
    """Breaks come from one fixed ladder, so that maps can be compared, unless the values span too little of it."""
    low, high = np.nanquantile(values, [0.01, 0.998]) if np.isfinite(values).any() else (0, 0)
    breaks = tuple(value for value in _BREAKS_G if low < value <= high)[-10:]
    title = tr("{imt}, exceeded once in {years:g} years on average", imt=imt, years=years)
    breaks = breaks if len(breaks) > 3 else log_breaks(values)
    palest, darkest = np.interp(np.log([breaks[0], breaks[-1]]), np.log([0.02, 0.6]), [0, 1])  # strong is never pale
    return Classes(title, "g", breaks, SHAKING, (0.45 * palest, 0.5 + 0.5 * darkest))


def ground_of(plan: HazardMap) -> str:
    return tr("from a raster") if isinstance(plan.vs30, Raster) else f"{plan.vs30:g} m/s"


def increase_classes(values: Array) -> Classes:
    return Classes(tr("Increase in ground motion due to aftershocks"), "%", even_breaks(values), BLUES)


def increase_strips(plan: HazardMap, written: Path, progress: Progress) -> Iterator[tuple[slice, Array]]:
    """The percentage by which a map of sequences that is on disk lies above that of main shocks alone."""
    file = gdal.Open(str(written))
    for rows, psha in replace(plan, model=plan.model.without_aftershocks()).strips(progress):
        spsha = file.ReadAsArray(0, rows.start, plan.grid.columns, rows.stop - rows.start).reshape(psha.shape)
        yield rows, np.maximum(100 * (spsha / np.where(psha > 0, psha, np.nan) - 1), 0)


def write_hazard_map(job: Job, plan: HazardMap) -> None:
    highest = np.zeros(len(plan.bands))

    def strips() -> Iterator[tuple[slice, Array]]:
        for rows, values in plan.strips(job.progress.part(0.05, 0.6 if plan.model.settings.aftershocks else 0.97)):
            np.maximum(highest, np.nan_to_num(values).max(axis=(1, 2)), out=highest)
            yield rows, values

    preview = stream_raster(
        job, "OUTPUT", plan.grid, plan.names, strips(), lambda g: shaking_classes(g, *plan.bands[0])
    )

    increase = None
    if plan.model.settings.aftershocks:
        path = Path(job.results["OUTPUT"]).absolute()
        strips_of_increase = increase_strips(plan, job.staging.path_for(path), job.progress.part(0.6, 0.97))
        beside = str(path.with_name(f"{path.stem}_increase.tif"))
        increase = stream_raster(job, "INCREASE", plan.grid, plan.names, strips_of_increase, increase_classes, beside)

    def fill(page: Page) -> None:
        for values, band in zip(preview.values[:PICTURED_BANDS], plan.bands):
            classes = shaking_classes(values, *band)
            page.figure(raster_map(preview.grid, values, classes, Backdrop(job.simulated)), classes.title)
        if increase is not None:
            classes = increase_classes(increase.values[0])
            page.figure(raster_map(increase.grid, increase.values[0], classes, Backdrop(job.simulated)), plan.names[0])
        describe_model(page, plan.model, ground_of(plan))

    write_report(job, fill)
    bands = [{"imt": imt, "return_period": years, "max_g": top} for (imt, years), top in zip(plan.bands, highest)]
    write_summary(job, {"bands": bands})
    job.set_figures(MAX_G=highest[0])
