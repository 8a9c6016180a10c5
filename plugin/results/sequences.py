"""The hazard of given sequences, as maps and curves."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...seismology.core.arrays import Array
from ...seismology.figures import plots
from ...seismology.figures.legends import SHAKING, Classes
from ...seismology.figures.maps import Backdrop, raster_map
from ...seismology.geo.raster import RasterGrid
from ...seismology.ground_motion.imt import imt_name
from ...seismology.hazard.sequences import MainShock, chance_strips
from ...seismology.hazard.settings import HazardSettings
from ...seismology.reports.hazard_model import aftershock_assumptions
from ...seismology.reports.page import Page
from ...seismology.tables.fields import Column
from ..i18n import tr
from ..job import Job
from ..legacy import of_table, stream_raster, write_report, write_summary, write_vector

_CHANCES = (0.001, 0.003, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75)


def write_chances(
    job: Job,
    shock: MainShock,
    settings: HazardSettings,
    levels: Sequence[float],
    km: Array,
    chances: Array,
    grid: RasterGrid,
) -> None:
    bands = [(imt_name(period), level) for period in settings.periods for level in levels]
    legends = [
        Classes(
            tr("Chance that an aftershock exceeds {level:g} g ({imt})", imt=imt, level=level), "", _CHANCES, SHAKING
        )
        for imt, level in bands
    ]
    names, strips = (
        [f"{imt} {level:g} g" for imt, level in bands],
        chance_strips(shock, km, chances, grid, job.progress),
    )
    preview = stream_raster(job, "OUTPUT", grid, names, strips, lambda _: legends[0])

    def fill(page: Page) -> None:
        for values, classes in zip(preview.values[:6], legends):
            page.figure(raster_map(preview.grid, values, classes, Backdrop()), classes.title)
        page.caution(
            tr("This is not an official forecast. It leaves out the small chance of a shock larger than the first.")
        )
        page.bullets(aftershock_assumptions(settings.aftershocks, [shock.regime]))

    write_report(job, fill)
    expected = settings.aftershocks.expected(shock.regime, shock.mag, [0, shock.mag])[0] if settings.aftershocks else 0
    write_summary(
        job, {"expected_aftershocks": expected, "bands": names, "highest_chances": chances.max(axis=-1).ravel()}
    )
    job.set_figures(EXPECTED=expected, MAX_CHANCE=chances[0, 0].max())


def write_design(job: Job, imt: str, levels: Array, psha: Array, apsha: Array, spsha: Array) -> None:
    taken, level = (index.ravel() for index in np.indices(spsha.shape))
    columns = [
        Column("aftershocks", taken, tr("Aftershocks taken")),
        Column("level_g", levels[level], tr("Level (g)")),
        Column("psha", psha[level], tr("Main shocks that exceed, a year")),
        Column("apsha", apsha.ravel(), tr("Sequences in which an aftershock exceeds, a year")),
        Column("spsha", spsha.ravel(), tr("Sequences that exceed, a year")),
    ]
    write_vector(job, "OUTPUT", of_table(columns))
    write_summary(job, {"imt": imt, "levels_g": levels, "psha": psha, "apsha": apsha, "spsha": spsha})

    def fill(page: Page) -> None:
        figure, (curves, growth) = plots.panels(2, height=4)
        for name, rates, colour in zip(("SPSHA", "PSHA", "APSHA"), (spsha[-1], psha, apsha[-1]), plots.SERIES):
            curves.plot(levels, np.where(rates > 1e-12, rates, np.nan), color=colour, label=name)
        for count in np.unique(np.linspace(1, len(spsha) - 1, 8).round().astype(int)) if len(spsha) > 1 else ():
            growth.plot(levels, 100 * (spsha[count] / np.where(psha > 0, psha, np.nan) - 1), label=f"a = {count}")
        plots.label(curves, f"{imt} (g)", tr("Exceedances a year"), log="xy", legend=True)
        plots.label(growth, f"{imt} (g)", tr("Increase over PSHA (%)"), log="x", legend=len(spsha) > 1)
        page.figure(figure, tr("Left: the curves with all the aftershocks. Right: what the first a of them add."))
        page.table([column.alias for column in columns[1:]], zip(levels, psha, apsha[-1], spsha[-1]))

    write_report(job, fill)
