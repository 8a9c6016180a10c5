"""Files are written in a hidden folder beside their destination, and moved there only when the whole run succeeds."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

from ..core.errors import InputError

STALE_SUFFIXES = (".aux.xml", ".ovr", "-wal", "-shm")
"""Companions of an earlier file of the same name, which would spoil the new one."""


class Staging:
    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._made: list[Path] = []
        self._inputs: set[Path] = set()

    def protect(self, source: str) -> None:
        """Remember the file behind a layer's source, so that no output replaces it."""
        if source.startswith("file:"):
            source = unquote(re.sub(r"^file:(//)?(/(?=\w:))?", "", source).split("?")[0])
        if os.path.isfile(path := source.split("|")[0]):
            self._inputs.add(Path(path).resolve())

    def check(self, path: Path) -> None:
        if path.resolve() in self._inputs:
            raise InputError(
                'The output "{name}" is also an input, and would replace it. Choose another file.', name=path.name
            )
        if path.is_dir():
            raise InputError('The output "{path}" is a folder. Give the name of a file.', path=str(path))

    def path_for(self, path: Path) -> Path:
        """Where to write a file for now. Whatever is written beside it moves with it."""
        path = path.absolute()
        self.check(path)
        if path.parent not in self._folders:
            self._made += [folder for folder in path.parents if not folder.exists()]
            path.parent.mkdir(parents=True, exist_ok=True)
            self._folders[path.parent] = Path(tempfile.mkdtemp(prefix=".seismorisk-", dir=path.parent))
        return self._folders[path.parent] / path.name

    def commit(self) -> None:
        moves = [(file, folder / file.name) for folder, hidden in self._folders.items() for file in hidden.iterdir()]
        for _, target in moves:
            self.check(target)
            for suffix in STALE_SUFFIXES:
                target.with_name(target.name + suffix).unlink(missing_ok=True)
        for file, target in moves:
            file.replace(target)
        self._made.clear()

    def discard(self) -> None:
        for hidden in self._folders.values():
            shutil.rmtree(hidden, ignore_errors=True)
        for folder in sorted(self._made, reverse=True):
            if folder.is_dir() and not any(folder.iterdir()):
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
