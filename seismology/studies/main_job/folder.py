"""The folder of the main job: its maps, their pictures and the report."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.effects import MinorWarning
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
from .manifest import (
    CONTEXT,
    DISTRICT_TABLE,
    DISTRICTS,
    EVERY_NAME,
    HAZARD,
    HIGH,
    INCREASE,
    INTENSITY,
    LOW,
    PROJECT,
    RECURRENCE,
    REPORT,
    RULING,
    SHEETS,
    SOURCES,
    SUSPECTS,
    TOWN_TABLE,
    USUAL,
    EarlierRun,
    write_manifest,
)
from .pictures import draw_pictures, print_sheets, sheet_notes

COAST_MARGIN_KM = 500


@dataclass(frozen=True)
class Entry:
    """A layer of the folder. One of the main maps has ``notes`` to print under it; context has its ``table``."""

    file: str
    title: str
    visible: bool
    notes: str = ""
    table: str = ""


SaveProject = Callable[[Path, Sequence[Entry]], None]


def stage_folder(folder: Path, staging: Staging, also: Sequence[str] = ()) -> Path:
    """Where to write for now. Call it early too: it refuses to replace an input, or a file that is not ours."""
    if folder.is_file():
        raise InputError('{OUTPUT_FOLDER:folder}, "{path}", is a file. Give a folder.', path=str(folder))
    staged = [staging.path_for(folder / name) for name in (*USUAL, *also)]
    EarlierRun.of(folder).check_replaceable([*USUAL, *also])
    return staged[0].parent


def save_folder(
    found: Analysis,
    folder: Path,
    staging: Staging,
    run: Run,
    progress: Progress,
    save_project: SaveProject | None = None,
) -> list[Entry]:
    """Stage every file, and list the layers from the top down."""
    occasional = {INCREASE: found.hazard.increase is not None, SUSPECTS: found.record.audit.suspects.count > 0}
    occasional.update(dict.fromkeys([DISTRICTS, DISTRICT_TABLE], found.districts is not None))
    occasional[TOWN_TABLE] = len(found.towns) > 0
    staged = stage_folder(folder, staging, [name for name, is_written in occasional.items() if is_written])
    earlier = EarlierRun.of(folder)
    progress.stage(Message("Writing the layers"))
    entries = _save_layers(found, staged, progress)
    progress.stage(Message("Drawing the maps"))
    pictures = draw_pictures(found, progress.part(0.1, 0.5))
    (staged / SHEETS).write_bytes(print_sheets(found, progress.part(0.5, 0.7)))
    _save_pictures(pictures, staged, earlier, progress)
    if save_project is not None:
        progress.stage(Message("Writing the QGIS project"))
        save_project(staged / PROJECT, entries)
    written = {REPORT, *(f"{name}.png" for name in pictures), *(file.name for file in staged.iterdir())}
    kept = _clear_leftovers(earlier, written, staging, progress)

    progress.stage(Message("Drawing the report"))
    page = run.page(tr("Risk maps"), found.simulated, progress)
    report.describe(page, found, pictures)
    (staged / REPORT).write_text(run.html(page), encoding="utf-8")
    write_manifest(staged, kept)
    return entries


def _save_pictures(pictures: Mapping[str, bytes], staged: Path, earlier: EarlierRun, progress: Progress) -> None:
    for name, picture in pictures.items():
        if earlier.is_foreign(file := f"{name}.png"):
            progress.warn(
                MinorWarning(
                    '"{name}" in the folder is not from this run, and was left as it is. The new picture is in the '
                    "report only. To get it as a file, move that one and run again.",
                    name=file,
                )
            )
        else:
            (staged / file).write_bytes(picture)


def _clear_leftovers(earlier: EarlierRun, written: set[str], staging: Staging, progress: Progress) -> dict[str, str]:
    """Remove what only the earlier run wrote, if it is as that run left it. Returns the checksums of what stays."""
    folder = earlier.folder
    left = [name for name in EVERY_NAME if name not in written and (folder / name).is_file()]
    removed = [name for name in left if earlier.is_unchanged(name) and not staging.is_input(folder / name)]
    staying = [name for name in left if name not in removed]
    for name in removed:
        staging.remove(folder / name)
    if removed:
        progress.info(
            Message("Files of an earlier run are removed from the folder: {names}.", names=", ".join(removed))
        )
    if staying:
        progress.warn(
            MinorWarning(
                "These files in the folder are not from this run, and may show older results: {names}. "
                "Move or delete them before you pass the folder on.",
                names=", ".join(staying),
            )
        )
    return {name: earlier.checksums[name] for name in staying if name in earlier.checksums}


def _save_layers(found: Analysis, staged: Path, progress: Progress) -> list[Entry]:
    hazard = save_map(found.hazard.motions, staged / HAZARD)
    intensity = save_map(found.rates.raster, staged / INTENSITY)
    save_layer(found.recurrence.to_layer(), staged / RECURRENCE, progress)
    save_layer(found.built.to_layer(), staged / SOURCES, progress)

    def entry(file: str, title: str, visible: bool = False) -> Entry:
        return Entry(file, marked(title, found), visible, sheet_notes(found, Path(file).stem))

    entries = [
        *_save_context(found, staged / CONTEXT, progress),
        entry(HAZARD, hazard.classes().title, visible=True),
        entry(INTENSITY, intensity.classes().title),
        entry(RECURRENCE, found.recurrence.style(MapField.RETURN_PERIOD).classes.title),
    ]
    if found.districts is not None:
        districts = found.districts.to_layer()
        save_layer(districts, staged / DISTRICTS, progress)
        save_layer(replace(districts, geometry=None, notes=()), staged / DISTRICT_TABLE, progress)
        if found.deaths is None:
            entries.append(Entry(DISTRICTS, marked(tr("Shaking by district"), found), False))
        else:
            entries.append(entry(DISTRICTS, tr("Expected deaths a year per million people")))
    if len(found.towns):
        save_layer(replace(found.town_shaking.to_layer(), geometry=None), staged / TOWN_TABLE, progress)
    spread = found.spread
    for file, raster in {LOW: spread.low, HIGH: spread.high, RULING: spread.ruling}.items():
        entries.append(Entry(file, marked(save_map(raster, staged / file).classes().title, found), False))
    if found.hazard.increase is not None:
        entries.append(Entry(INCREASE, save_map(found.hazard.increase, staged / INCREASE).classes().title, False))
    if (suspects := found.record.audit.suspects).count:
        save_layer(suspects.to_layer(), staged / SUSPECTS, progress)
        entries.insert(0, Entry(SUSPECTS, marked(tr("Suspects (probably false)"), found), False))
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
