"""The folder of the main job: its maps, their pictures and the report."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...core.effects import MinorWarning
from ...core.errors import InputError
from ...core.messages import Message, shown, tr
from ...core.progress import Progress
from ...figures.qml import raster_qml
from ...hazard.map_spread import QUANTILES
from ...io.layers import qml_of, save_layer
from ...io.rasters import save_map
from ...io.staging import Staging
from ...recurrence.zones import MapField
from ...reports.run import Run
from . import report
from .analysis import Analysis
from .context import Context
from .context_file import save_context
from .entries import Caption, Contents, Entry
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
    RETURN_PERIOD,
    RULING,
    SHEETS,
    SOURCES,
    SUSPECTS,
    TOWN_TABLE,
    USUAL,
    EarlierRun,
    write_manifest,
)
from .pictures import draw_pictures, hazard_name, print_sheets, sheets

SaveProject = Callable[[Path, Contents], None]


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
) -> Contents:
    """Stage every file, and list the layers."""
    occasional = {INCREASE: found.hazard.increase is not None, SUSPECTS: found.record.audit.suspects.count > 0}
    occasional.update(dict.fromkeys([DISTRICTS, DISTRICT_TABLE], found.districts is not None))
    occasional[TOWN_TABLE] = len(found.towns) > 0
    staged = stage_folder(folder, staging, [name for name, is_written in occasional.items() if is_written])
    earlier = EarlierRun.of(folder)
    progress.stage(Message("Writing the layers"))
    entries = _save_layers(found, staged, progress)
    contents = Contents(marked(tr("Risk maps"), found), found.record.extent, entries, found.simulated)
    progress.stage(Message("Drawing the maps"))
    pictures = draw_pictures(found, progress.part(0.1, 0.5))
    (staged / SHEETS).write_bytes(print_sheets(found, progress.part(0.5, 0.7)))
    _save_pictures(pictures, staged, earlier, progress)
    if save_project is not None:
        progress.stage(Message("Writing the QGIS project"))
        save_project(staged / PROJECT, contents)
    written = {REPORT, *(f"{name}.png" for name in pictures), *(file.name for file in staged.iterdir())}
    kept = _clear_leftovers(earlier, written, staging, progress)

    progress.stage(Message("Drawing the report"))
    page = run.page(tr("Risk maps"), found.simulated, progress)
    report.describe(page, found, pictures)
    (staged / REPORT).write_text(run.html(page), encoding="utf-8")
    write_manifest(staged, kept)
    return contents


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
    """From the top down."""
    overlays = []
    if (suspects := found.record.audit.suspects).count:
        save_layer(suspects.to_layer(), staged / SUSPECTS, progress)
        overlays.append(Entry(SUSPECTS, marked(tr("Suspects (probably false)"), found)))
    save_layer(found.built.to_layer(), staged / SOURCES, progress)
    overlays.append(Entry(SOURCES, marked(tr("Point sources"), found)))
    if len(found.towns):
        save_layer(replace(found.town_shaking.to_layer(), geometry=None), staged / TOWN_TABLE, progress)
    context = save_context(Context.of(found), staged / CONTEXT, progress)
    return [*context, *overlays, *_save_maps(found, staged, progress)]


def _save_maps(found: Analysis, staged: Path, progress: Progress) -> list[Entry]:
    captions = {sheet.name: Caption(sheet.title, sheet.subtitle, sheet.notes) for sheet in sheets(found)}

    def entry(file: str, title: str, sheet: str = "", qml: str = "") -> Entry:
        return Entry(file, marked(title, found), sheet == "hazard", is_map=True, qml=qml, caption=captions.get(sheet))

    hazard = save_map(found.hazard.motions, staged / HAZARD)
    bands = [tr("{imt}, {years:g} years", imt=imt, years=years) for imt, years in found.hazard.plan.bands]
    entries = [
        entry(HAZARD, title, hazard_name(band), raster_qml(hazard.classes(band), band + 1))
        for band, title in enumerate(bands)
    ]
    entries.append(entry(INTENSITY, save_map(found.rates.raster, staged / INTENSITY).classes().title, "intensity"))
    periods = save_map(found.nearby.raster, staged / RETURN_PERIOD)
    entries.append(entry(RETURN_PERIOD, periods.classes().title, "recurrence"))
    save_layer(cells := found.recurrence.to_layer(), staged / RECURRENCE, progress)
    for sheet, field in {"b_value": MapField.B, "": MapField.RETURN_PERIOD}.items():
        style = found.recurrence.style(field)
        entries.append(entry(RECURRENCE, style.classes.title, sheet, qml_of(cells.styled(style))))
    if found.districts is not None:
        districts = found.districts.to_layer()
        save_layer(districts, staged / DISTRICTS, progress)
        save_layer(replace(districts, geometry=None, notes=()), staged / DISTRICT_TABLE, progress)
        title = tr("Shaking by district") if found.deaths is None else tr("Expected deaths a year per million people")
        entries.append(entry(DISTRICTS, title, "deaths_per_million"))
    spread = found.spread
    low, high = (100 * quantile for quantile in QUANTILES)
    others = [
        (LOW, spread.low, tr("Low ({percent:g} %): {map}", percent=low, map=bands[0])),
        (HIGH, spread.high, tr("High ({percent:g} %): {map}", percent=high, map=bands[0])),
        (RULING, spread.ruling, tr("Ruling source: {map}", map=bands[0])),
        (INCREASE, found.hazard.increase, tr("Increase in ground motion due to aftershocks")),
    ]
    for file, raster, title in others:
        if raster is not None:
            save_map(raster, staged / file)
            entries.append(entry(file, title))
    return entries


def marked(title: str, found: Analysis) -> str:
    """A title that says so if the events are simulated."""
    return f"{shown(title)} ({tr('SIMULATED DATA')})" if found.simulated else shown(title)
