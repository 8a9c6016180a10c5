"""Which files in the main job's folder an earlier run wrote, so that a new run replaces or removes only those."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError

RECURRENCE, INTENSITY, HAZARD, REPORT = "recurrence.gpkg", "intensity.tif", "hazard.tif", "report.html"
SOURCES, CONTEXT, INCREASE, PROJECT = "sources.gpkg", "context.gpkg", "hazard_increase.tif", "riskmaps.qgz"
SUSPECTS, DISTRICTS, DISTRICT_TABLE = "suspects.gpkg", "districts.gpkg", "districts.csv"
TOWN_TABLE = "towns.csv"
RETURN_PERIOD = "return_period.tif"
NEARBY = (RETURN_PERIOD, "return_period.qml")
SHEETS = "map_sheets.pdf"
MANIFEST = "riskmaps.sha256"
"""Each file's checksum and name, as sha256sum writes them."""
LOW, HIGH, RULING = "hazard_q16.tif", "hazard_q84.tif", "ruling_source.tif"
SPREAD = (LOW, HIGH, RULING, "hazard_q16.qml", "hazard_q84.qml", "ruling_source.qml")
USUAL = (
    RECURRENCE,
    INTENSITY,
    HAZARD,
    REPORT,
    SOURCES,
    CONTEXT,
    "intensity.qml",
    "hazard.qml",
    SHEETS,
    *NEARBY,
    *SPREAD,
)
OCCASIONAL = (INCREASE, "hazard_increase.qml", PROJECT, SUSPECTS, DISTRICTS, DISTRICT_TABLE, TOWN_TABLE)
PICTURES = (
    *("recurrence.png", "b_value.png", "intensity.png", "hazard.png"),
    *(f"hazard_{n}.png" for n in range(2, 7)),
    *("hazard_q16.png", "hazard_q84.png", "ruling_source.png", "deaths_per_million.png", "deaths_per_year.png"),
)
EVERY_NAME = (*USUAL, *OCCASIONAL, *PICTURES)


@dataclass(frozen=True)
class EarlierRun:
    """``checksums`` has each file that it wrote; a blank one is not known."""

    folder: Path
    checksums: Mapping[str, str]

    @classmethod
    def of(cls, folder: Path) -> EarlierRun:
        if not (folder / MANIFEST).is_file():
            return cls(folder, _from_report(folder))
        listed = re.findall(r"(?m)^(\w{64})  (\S+)", (folder / MANIFEST).read_text("utf-8", "replace"))
        return cls(folder, {name: checksum for checksum, name in listed if name in EVERY_NAME})

    def is_foreign(self, name: str) -> bool:
        return name not in self.checksums and (self.folder / name).exists()

    def is_unchanged(self, name: str) -> bool:
        return name in self.checksums and self.checksums[name] == _checksum(self.folder / name)

    def check_replaceable(self, names: Iterable[str]) -> None:
        if foreign := [name for name in names if self.is_foreign(name)]:
            raise InputError(
                'The folder "{path}" holds files that are not from earlier risk maps, and would be replaced: {names}. '
                "Move them, or choose another folder.",
                path=str(self.folder),
                names=", ".join(foreign),
            )


def write_manifest(staged: Path, kept: Mapping[str, str]) -> None:
    """List the staged files, and those that are ``kept`` from an earlier run."""
    checksums = {**kept, **{file.name: _checksum(file) for file in staged.iterdir() if file.name in EVERY_NAME}}
    lines = [f"{checksums[name] or '0' * 64}  {name}\n" for name in sorted(checksums)]
    (staged / MANIFEST).write_bytes("".join(lines).encode())


def _from_report(folder: Path) -> dict[str, str]:
    """Release 1.0.0 wrote no manifest. Its report marks the folder, and holds a copy of each picture."""
    page = (folder / REPORT).read_bytes() if (folder / REPORT).is_file() else b""
    if not (re.search(rb"<footer>[^<]*SeismoRisk", page) and (folder / RECURRENCE).is_file()):
        return {}
    pictures = [folder / name for name in PICTURES if (folder / name).is_file()]
    shown = [file for file in pictures if b'base64,%b"' % base64.b64encode(file.read_bytes()) in page]
    unvouched = [SUSPECTS, DISTRICTS, DISTRICT_TABLE, TOWN_TABLE]
    unvouched += [name for name in SPREAD if (folder / name).with_suffix(".png") not in shown]
    if not (folder / SHEETS).is_file() or b"/Creator (SeismoRisk)" not in (folder / SHEETS).read_bytes():
        unvouched += [SHEETS, *NEARBY]
    maps = [name for name in (*USUAL, *OCCASIONAL) if (folder / name).is_file() and name not in unvouched]
    return {**dict.fromkeys(maps, ""), **{file.name: _checksum(file) for file in shown}}


def _checksum(file: Path) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as opened:
        while block := opened.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()
