"""The hidden folder of one run: its new files, the earlier ones while they are replaced, and a lock that shows life."""

from __future__ import annotations

import json
import os
import platform
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ..core.errors import WriteError

PREFIX = ".seismorisk-"
ABANDONED_AFTER_S = 24 * 3600
"""For a folder whose lock tells nothing: that of another machine, or of release 1.0.0, which had no lock."""
_in_use: set[str] = set()
"""Some network file systems grant a lock twice to one process."""


class HiddenFolder:
    """While files are being moved, a journal lists them, so that even a killed run can be undone."""

    def __init__(self, path: Path) -> None:
        self.path, self.destination = path, path.parent
        self.new, self.earlier = path / "new", path / "earlier"
        self._journal = path / "journal"
        self._lock: BinaryIO | None = None

    @classmethod
    def made_in(cls, destination: Path) -> HiddenFolder:
        return cls(Path(tempfile.mkdtemp(prefix=PREFIX, dir=destination)))

    def claim(self) -> None:
        """The lock gets the machine's name only once it is held, so no other run sees it named and free."""
        _in_use.add(self.path.name)
        self._lock = (self.path / "lock").open("wb", buffering=0)
        if _take(self._lock):
            self._lock.write(_machine())
        self.new.mkdir()
        self.earlier.mkdir()

    def move_in(self, unwanted: Iterable[str]) -> None:
        """Put the new files in place and take the unwanted ones away. Until `settle`, `undo` reverses that."""
        stamps = {**dict.fromkeys(unwanted), **{file.name: _stamp(file) for file in sorted(self.new.iterdir())}}
        self._journal.write_text(json.dumps(stamps), encoding="utf-8")
        for name, stamp in stamps.items():
            target = self.destination / name
            try:
                if os.path.lexists(target):
                    self._keep(target, in_place=stamp is not None)
                if stamp is not None:
                    os.replace(self.new / name, target)
            except OSError as error:
                raise WriteError(
                    '"{path}" cannot be replaced ({reason}), so nothing was changed. Remove its layer from QGIS and '
                    "close it in other programs, or choose another name.",
                    path=str(target),
                    reason=error.strerror or str(error),
                ) from None

    def _keep(self, target: Path, in_place: bool) -> None:
        """A second link, where the file system has them, means that the name is never missing."""
        if in_place and not target.is_symlink():
            with suppress(OSError):
                os.link(target, self.earlier / target.name)
                return
        os.replace(target, self.earlier / target.name)

    def settle(self) -> None:
        self._journal.unlink(missing_ok=True)

    def undo(self) -> bool:
        """Put back the earlier files, but none over a file that has changed since. False if one would not move."""
        try:
            stamps = dict(json.loads(self._journal.read_text(encoding="utf-8")))
        except (FileNotFoundError, ValueError, TypeError):  # nothing moves before the journal is whole
            stamps = {}
        undone = [self._put_back(Path(name).name, stamp) for name, stamp in stamps.items()]
        if all(undone):
            self.settle()
        return all(undone)

    def _put_back(self, name: str, stamp: list[int] | None) -> bool:
        target, earlier = self.destination / name, self.earlier / name
        try:
            is_missing = not os.path.lexists(target)
            is_new = not is_missing and not (self.new / name).exists() and _stamp(target) == stamp
            if os.path.lexists(earlier) and (is_new or is_missing):
                os.replace(earlier, target)
            elif is_new:
                target.unlink()
        except OSError:
            return False
        return True

    def remove(self) -> None:
        """It stays if it holds earlier files that could not be put back."""
        is_spent = not self._journal.exists()
        if is_spent:
            for part in (self.new, self.earlier):
                shutil.rmtree(part, ignore_errors=True)
        if self._lock is not None:
            self._lock.close()
        if is_spent and not self.new.exists() and not self.earlier.exists():  # or else the lock stays, for a later run
            shutil.rmtree(self.path, ignore_errors=True)
        _in_use.discard(self.path.name)

    def clear_if_abandoned(self) -> None:
        if self.path.name in _in_use:
            return
        with suppress(FileNotFoundError):
            self._lock = (self.path / "lock").open("r+b", buffering=0)
        try:
            is_local = self._lock is not None and self._lock.read() == _machine()
            if _take(self._lock) if self._lock and is_local else self._idle_s() > ABANDONED_AFTER_S:
                self.undo()
                self.remove()
        finally:
            if self._lock is not None:
                self._lock.close()

    def _idle_s(self) -> float:
        return time.time() - max(path.lstat().st_mtime for path in (self.path, *self.path.rglob("*")))


def clear_abandoned(destination: Path) -> None:
    """Remove the hidden folders of runs that were killed, and undo what they had begun to replace."""
    for path in list(destination.glob(f"{PREFIX}*")):
        if re.fullmatch("[a-z0-9_]{8}", path.name.removeprefix(PREFIX)) and path.is_dir() and not path.is_symlink():
            with suppress(OSError):  # another user's, or another run is clearing it
                HiddenFolder(path).clear_if_abandoned()


def _machine() -> bytes:
    return f"SeismoRisk on {platform.node()}".encode()


def _stamp(path: Path) -> list[int]:
    status = path.lstat()
    return [status.st_size, status.st_mtime_ns]


def _take(lock: BinaryIO) -> bool:
    """Lock an open file. The system lets go when the process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            lock.seek(0)
            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
