"""Files are written in a hidden folder beside their destination, and moved there only when the whole run succeeds."""

from __future__ import annotations

import os
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import unquote

from ..core.errors import InputError, WriteError
from .hidden_folder import HiddenFolder, clear_abandoned

STALE_SUFFIXES = (".aux.xml", ".ovr", "-wal", "-shm", "-journal")
"""Companions of an earlier file of the same name, which would spoil the new one."""
STALE_BESIDE_SHAPEFILE = (".qix", ".sbn", ".sbx", ".prj")
_committing = threading.RLock()


class Staging:
    def __init__(self) -> None:
        self._folders: dict[Path, HiddenFolder] = {}
        self._made: list[Path] = []
        self._inputs: set[Path] = set()
        self._unwanted: list[Path] = []

    def protect(self, source: str) -> None:
        """Remember the file behind a layer's source, so that no output replaces it."""
        if (path := file_behind(source)) is not None:
            parts = (".dbf", ".shx") if path.suffix.lower() == ".shp" else ()
            self._inputs.update([path, *map(path.with_suffix, parts)])

    def is_input(self, path: Path) -> bool:
        return any(same_file(path, given) for given in self._inputs)

    def check(self, path: Path) -> None:
        if self.is_input(path):
            raise InputError(
                'The output "{name}" is also an input, and would replace it. Choose another file.', name=path.name
            )
        if path.is_dir():
            raise InputError('The output "{path}" is a folder. Give the name of a file.', path=str(path))

    def path_for(self, path: Path) -> Path:
        """Where to write a file for now. Whatever is written beside it moves with it."""
        self.check(path)
        folder = path.absolute().parent.resolve()
        if folder not in self._folders:
            self._made += [each for each in (folder, *folder.parents) if not each.exists()]
            folder.mkdir(parents=True, exist_ok=True)
            clear_abandoned(folder)
            self._folders[folder] = HiddenFolder.made_in(folder)
            self._folders[folder].claim()
        return self._folders[folder].new / path.name

    def remove(self, path: Path) -> None:
        """Have a file go when the new ones appear."""
        self.path_for(path)
        self._unwanted.append(path.absolute().parent.resolve() / path.name)

    def commit(self, last_steps: Iterable[Callable[[], None]] = ()) -> None:
        """Every file appears, or none does. They are taken back too if one of ``last_steps`` fails."""
        unwanted = {hidden: self._prepare(hidden) for hidden in self._folders.values()}
        with _committing:
            try:
                for hidden, names in unwanted.items():
                    hidden.move_in(names)
                for step in last_steps:
                    step()
            except BaseException:
                self._undo()
                raise
            for hidden in unwanted:
                hidden.settle()
        self._made.clear()

    def _prepare(self, hidden: HiddenFolder) -> list[str]:
        """Check the new files, and name those that must go."""
        targets = [hidden.destination / file.name for file in hidden.new.iterdir()]
        for target in targets:
            self.check(target)
            if target.exists():
                _flush(hidden.new / target.name)
        going = [path for path in self._unwanted if path.parent == hidden.destination]
        going += [companion for path in (*targets, *going) for companion in _companions(path)]
        return [path.name for path in going if path.is_file() and path not in targets and not self.is_input(path)]

    def _undo(self) -> None:
        if stuck := [hidden for hidden in self._folders.values() if not hidden.undo()]:
            raise WriteError(
                'The run failed, and not every earlier file could be put back. They are in "{path}". Close the '
                "results in other programs, and run again.",
                path=str(stuck[0].earlier),
            )

    def discard(self) -> None:
        while self._folders:
            self._folders.popitem()[1].remove()
        for folder in sorted(self._made, reverse=True):
            with suppress(OSError):  # it is not empty
                folder.rmdir()


@contextmanager
def staged() -> Iterator[Staging]:
    """The files appear when the block ends, and none does if it fails."""
    staging = Staging()
    try:
        yield staging
        staging.commit()
    finally:
        staging.discard()


def file_behind(source: str) -> Path | None:
    """The file that a layer's source names, if it is on this machine."""
    if source.startswith("file:"):
        source = unquote(re.sub(r"^file:(//)?(/(?=\w:))?", "", source).split("?")[0])
    path = source.split("|")[0]
    return Path(path).resolve() if os.path.isfile(path) else None


def same_file(first: Path, second: Path) -> bool:
    """Also through links, and where the file system does not tell capitals from small letters."""
    try:
        return first.samefile(second)
    except OSError:
        return first.resolve() == second.resolve()


def _companions(path: Path) -> list[Path]:
    indexes = STALE_BESIDE_SHAPEFILE if path.suffix.lower() == ".shp" else ()
    return [*(path.with_name(path.name + suffix) for suffix in STALE_SUFFIXES), *map(path.with_suffix, indexes)]


def _flush(file: Path) -> None:
    """A network drive may report a full disk only now, and a power cut must not leave an empty file for a good one."""
    with file.open("r+b") as opened:
        os.fsync(opened.fileno())
