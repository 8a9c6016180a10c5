"""The folder of the main job: its maps, their pictures and the report."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.messages import Message, shown, tr
from ...core.progress import Progress
from ...figures.context import COAST, GEOLOGY
from ...figures.land import coastlines
from ...geo.geometry import Geometry
from ...io.layers import save_layer
from ...io.rasters import save_map
from ...io.staging import Staging
from ...recurrence.zones import MapField
from ...reports.run import Run
from ...tables.fields import Column
from ...tables.layer import Layer
from . import report
from .analysis import Analysis

RECURRENCE, INTENSITY, HAZARD, REPORT = "recurrence.gpkg", "intensity.tif", "hazard.tif", "report.html"
SOURCES, CONTEXT, INCREASE = "sources.gpkg", "context.gpkg", "hazard_increase.tif"
COAST_MARGIN_KM = 500


@dataclass(frozen=True)
class Entry:
    """A layer of the folder. One of the three maps has ``notes`` to print under it; context has its ``table``."""

    file: str
    title: str
    visible: bool
    notes: str = ""
    table: str = ""


def stage_folder(folder: Path, staging: Staging) -> Path:
    """Where to write for now. Call it early too: it refuses a folder in which a map would replace an input."""
    if folder.is_file():
        raise InputError('{OUTPUT_FOLDER:folder}, "{path}", is a file. Give a folder.', path=str(folder))
    staged = [staging.path_for(folder / name) for name in (RECURRENCE, INTENSITY, HAZARD, REPORT, SOURCES, CONTEXT)]
    return staged[0].parent


def save_folder(found: Analysis, staged: Path, run: Run, progress: Progress) -> list[Entry]:
    """Write every file, and list the layers from the top down."""
    hazard = save_map(found.hazard.motions, staged / HAZARD)
    intensity = save_map(found.rates.raster, staged / INTENSITY)
    save_layer(found.recurrence.to_layer(), staged / RECURRENCE, progress)
    save_layer(found.built.to_layer(), staged / SOURCES, progress)

    pictures = report.pictures(found, progress.part(0.1, 0.7))
    for name, picture in pictures.items():
        (staged / f"{name}.png").write_bytes(picture)
    page = run.page(tr("Risk maps"), found.simulated)
    report.describe(page, found, pictures)
    (staged / REPORT).write_text(run.html(page), encoding="utf-8")

    def entry(file: str, title: str, visible: bool = False) -> Entry:
        return Entry(file, marked(title, found), visible, report.sheet_notes(found, Path(file).stem))

    entries = [
        *_save_context(found, staged / CONTEXT, progress),
        entry(HAZARD, hazard.classes().title, visible=True),
        entry(INTENSITY, intensity.classes().title),
        entry(RECURRENCE, found.recurrence.style(MapField.RETURN_PERIOD).classes.title),
    ]
    if found.hazard.increase is not None:
        entries.append(Entry(INCREASE, save_map(found.hazard.increase, staged / INCREASE).classes().title, False))
    return [*entries, Entry(SOURCES, marked(tr("Point sources"), found), False)]


def marked(title: str, found: Analysis) -> str:
    """A title that says so if the events are simulated."""
    return f"{shown(title)} ({tr('SIMULATED DATA')})" if found.simulated else shown(title)


def _save_context(found: Analysis, path: Path, progress: Progress) -> list[Entry]:
    """Copies of the geology, and coastlines, so that the folder can be passed on by itself."""
    layers = {kind: (GEOLOGY[kind][0], layer.styled(GEOLOGY[kind][1])) for kind, layer in found.geology.items()}
    if lines := coastlines(found.record.extent.grown(COAST_MARGIN_KM, step=1)):
        credit = Column("source", np.full(len(lines), "Natural Earth", dtype=object))
        layers["coast"] = Message("Coasts and borders"), Layer.of([credit], Geometry.of_lines(lines), COAST)
    for table, (_, layer) in layers.items():
        save_layer(layer, path, progress, table)
    return [Entry(CONTEXT, shown(title), True, table=table) for table, (title, _) in layers.items()]
