"""Check files that GDAL or QGIS wrote: on a full disk, they close a file that is cut short and report success."""

from __future__ import annotations

import errno
import os
import re
import struct
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..core.errors import WriteError
from ..core.messages import Message

_BLOCK = 4096
_XML_ROOTS = {".qml": "qgis", ".qgs": "qgis", ".kml": "kml", ".gpx": "gpx", ".gml": "FeatureCollection"}
_ENDINGS = {
    ".geojson": rb"\]\s*\}\s*",
    ".csv": rb"\n",
    ".prj": rb"\]\s*",
    ".cpg": rb"\w\s*",
    **{suffix: rb"%b>\s*" % root.encode() for suffix, root in _XML_ROOTS.items()},
}


def not_written(path: Path, reason: str = "") -> WriteError:
    return WriteError(
        '"{name}" could not be written whole ({reason}), so nothing was replaced. The disk may be full: free some '
        "space, or choose another folder.",
        name=path.name,
        reason=reason or Message("it does not read back as it was written"),
    )


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Name the file in any failure of the file system."""
    try:
        yield
    except WriteError:
        raise
    except OSError as error:
        raise not_written(path, error.strerror or str(error).removeprefix(f"{path.name}: ")) from None


def check_written(path: Path, alone: bool = False) -> None:
    """A staged file, and those of its stem, must have had room to go on, and must end as their formats do."""
    check_room(path)
    with writing(path):
        if not all(map(_is_whole, [path] if alone else _parts(path))):
            raise not_written(path)


def check_room(path: Path) -> None:
    """Get the system's own reason, if a file could not grow."""
    with writing(path), tempfile.TemporaryFile(dir=path.parent) as probe:
        probe.write(bytes(_BLOCK))
        if sys.platform != "win32":
            import resource

            limit = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
            if limit != resource.RLIM_INFINITY and any(part.stat().st_size >= limit for part in _parts(path)):
                raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))


def _parts(path: Path) -> list[Path]:
    return [file for file in path.parent.iterdir() if file.stem == path.stem and file.is_file()]


def _is_whole(file: Path) -> bool:
    suffix = file.suffix.lower()
    if suffix in _ARCHIVES:
        return _is_whole_archive(file)
    size = file.stat().st_size
    with file.open("rb") as opened:
        head = opened.read(32)
        opened.seek(max(0, size - 64))
        tail = opened.read()
    if suffix in _DECLARED_SIZES:
        return len(head) == 32 and size >= _DECLARED_SIZES[suffix](head)
    return _ends_well(suffix, tail)


def _ends_well(suffix: str, tail: bytes) -> bool:
    return re.search(_ENDINGS.get(suffix, b"") + rb"\Z", tail[-64:]) is not None


def _is_whole_archive(file: Path) -> bool:
    """QGIS zips a project from a temporary file, which may itself be cut short."""
    try:
        with zipfile.ZipFile(file) as archive:
            projects = [name for name in archive.namelist() if name.endswith(".qgs")]
            if file.suffix == ".qgz" and not (projects and _ends_well(".qgs", archive.read(projects[0]))):
                return False
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        return False


def _shapes_size(head: bytes) -> int:
    return 2 * int.from_bytes(head[24:28], "big")


def _dbase_size(head: bytes) -> int:
    rows, header_bytes, row_bytes = struct.unpack_from("<IHH", head, 4)
    return int(header_bytes + rows * row_bytes)


_ARCHIVES = (".xlsx", ".ods", ".qgz")
_DECLARED_SIZES: dict[str, Callable[[bytes], int]] = {".shp": _shapes_size, ".shx": _shapes_size, ".dbf": _dbase_size}
