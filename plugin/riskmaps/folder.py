"""Write the maps, their pictures, the report and the project."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...seismology.core.errors import InputError
from ...seismology.core.messages import shown
from ...seismology.figures.context import COAST, GEOLOGY
from ...seismology.figures.land import coastlines
from ...seismology.figures.maps import Backdrop, raster_map
from ...seismology.figures.plots import to_png
from ...seismology.geo.raster import Raster
from ...seismology.hazard.legends import shaking_classes
from ...seismology.hazard.map_result import MOTIONS, work_out
from ...seismology.io.rasters import save_map
from ...seismology.recurrence.zones import MapField
from ...seismology.spatial.legends import rate_classes
from ...seismology.tables.fields import Column
from ..i18n import tr
from ..job import Job
from ..legacy import KINDS, copied, of_lines, open_layer, parameters_used, save_raster, save_vector
from ..outputs.loading import load_with_saved_style
from .analysis import Analysis
from .layout import Sheet
from .project import write_project
from .report import footnote, risk_report, sheet_notes

FILES = {
    "RECURRENCE": "recurrence.gpkg",
    "INTENSITY": "intensity.tif",
    "HAZARD": "hazard.tif",
    "REPORT": "report.html",
    "PROJECT": "riskmaps.qgz",
}
SOURCES, CONTEXT, INCREASE = "sources.gpkg", "context.gpkg", "hazard_increase.tif"


def check_folder(job: Job) -> Path:
    """The output folder, refused early if writing there would replace an input."""
    folder = Path(job.algorithm.parameterAsFileOutput(job.parameters, "OUTPUT_FOLDER", job.context)).absolute()
    if folder.is_file():
        raise InputError(f'OUTPUT_FOLDER, "{folder}", is a file. Give a folder.')
    for name in (*FILES.values(), SOURCES, CONTEXT):
        job.staging.path_for(folder / name)
    return folder


def write_folder(job: Job, folder: Path, found: Analysis) -> None:
    staged, plan, recurrence = job.staging.path_for(folder / SOURCES).parent, found.hazard, found.recurrence
    hazard = work_out(
        plan,
        lambda kind, streamed: save_map(streamed, staged / (FILES["HAZARD"] if kind == MOTIONS else INCREASE)),
        job.progress.part(0.4, 0.9),
    )
    shaking = hazard.motions
    more = [] if hazard.increase is None else [(INCREASE, hazard.increase.classes().title, False)]
    rates = save_raster(
        staged / FILES["INTENSITY"],
        plan.grid,
        found.rates.raster.names,
        found.rates.raster.strips(),
        lambda values: rate_classes(values, found.mc),
    )
    style = recurrence.style(MapField.RETURN_PERIOD)
    save_vector(job, staged / FILES["RECURRENCE"], recurrence.zones.with_columns(recurrence.columns), style)
    sources = found.built.to_layer()
    save_vector(job, staged / SOURCES, sources, sources.style)
    job.progress.report(0.9)
    pictures = _pictures(job, found, rates, shaking)
    for name, picture in pictures.items():
        (staged / f"{name}.png").write_bytes(picture)
    parameters_used(job)
    page = risk_report(job, found, pictures)
    (staged / FILES["REPORT"]).write_text(job.run.html(page), encoding="utf-8")
    mark = f" ({tr('SIMULATED DATA')})" if job.simulated else ""
    maps = [
        (FILES["HAZARD"], shaking_classes(shaking.values[0], *plan.bands[0]).title + mark, True),
        (FILES["INTENSITY"], rate_classes(rates.values[0], found.mc).title + mark, False),
        (FILES["RECURRENCE"], style.classes.title + mark, False),
    ]
    layers = [*_context(job, staged, found), *maps, *more, (SOURCES, tr("Point sources") + mark, False)]
    sheets = [Sheet(title, name, sheet_notes(job, found, Path(name).stem)) for name, title, _ in maps]
    write_project(staged / FILES["PROJECT"], tr("Risk maps") + mark, found.extent, layers, sheets)
    for name, title, _ in maps:
        load_with_saved_style(job, str(folder / name), title)
    job.results.update({"OUTPUT_FOLDER": str(folder), **{key: str(folder / name) for key, name in FILES.items()}})
    job.set_figures(MC=found.mc, YEARS=found.observation.years, MAX_G=np.nanmax(shaking.values[0]))


def _pictures(job: Job, found: Analysis, rates: Raster, shaking: Raster) -> dict[str, bytes]:
    def backdrop(name: str) -> Backdrop:
        return Backdrop(job.simulated, found.geology, footnote(found, name))

    figures = {
        "recurrence": found.recurrence.map(MapField.RETURN_PERIOD, backdrop("recurrence")),
        "b_value": found.recurrence.map(MapField.B, backdrop("recurrence")),
        "intensity": raster_map(
            rates.grid, rates.values[0], rate_classes(rates.values[0], found.mc), backdrop("intensity")
        ),
    }
    for at, (values, band) in enumerate(zip(shaking.values[:6], found.hazard.bands)):
        name = f"hazard_{at + 1}" if at else "hazard"
        figures[name] = raster_map(shaking.grid, values, shaking_classes(values, *band), backdrop("hazard"))
    return {name: to_png(figures[name]) for name in job.progress.part(0.9, 0.98).each(list(figures))}


def _context(job: Job, staged: Path, found: Analysis) -> list[tuple[str, str, bool]]:
    """Copies of the geology, and coastlines, so that the folder can be passed on by itself."""
    layers = []
    for parameter, kind in KINDS.items():
        if kind in found.geology:
            title, look = GEOLOGY[kind]
            rows = np.arange(len(found.geology[kind]))
            save_vector(job, staged / CONTEXT, copied(open_layer(job, parameter), [], rows), look, kind)
            layers.append((f"{CONTEXT}|layername={kind}", shown(title), True))
    if lines := coastlines(found.extent.grown(500, 1)):
        credit = Column("source", np.full(len(lines), "Natural Earth", dtype=object))
        save_vector(job, staged / CONTEXT, of_lines(lines, [credit]), COAST, "coast")
        layers.append((f"{CONTEXT}|layername=coast", tr("Coasts and borders"), True))
    return layers
