"""The pages of an unfinished download, on disk, so that the next run goes on from them."""

from __future__ import annotations

import gzip
import hashlib
import json
import os
import re
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..core.messages import Message
from ..core.progress import Progress
from .fdsn_spans import Span

LIFETIME_HOURS = 24
UNSETTLED = np.timedelta64(7, "D")
"""Agencies are still adding and revising events this recent, so no page is trusted for them."""
_PAGE_NAME = re.compile(r"fdsn_(?P<key>[0-9a-f]{32})_(?P<start>-?\d{1,12})_(?P<end>-?\d{1,12})\.gz")


class Page(NamedTuple):
    """An answer, and the span of which it holds every event."""

    span: Span
    body: bytes


def default_folder() -> Path:
    """In SEISMORISK_CACHE, or else where the system keeps a user's caches."""
    if chosen := os.environ.get("SEISMORISK_CACHE"):
        return Path(chosen) / "downloads"
    usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    caches = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(caches or os.path.expanduser(usual)) / "seismorisk" / "downloads"


class PageCache:
    """Pages are filed by search and not by URL, because a download "up to now" never asks for the same times twice.

    With no ``folder`` nothing is kept. Trouble with the disk never stops a download.
    """

    def __init__(self, folder: Path | None, source: str, progress: Progress) -> None:
        self.folder = folder
        self.source = source
        self.progress = progress
        self.has_pages = False

    def pages(self, search: dict[str, str]) -> Iterator[Page]:
        """Those that are whole and still fresh, in order of time. Old pages of any search are deleted."""
        found = []
        for path, name in self._files():
            with suppress(OSError):
                if abs(time.time() - path.stat().st_mtime) > LIFETIME_HOURS * 3600:
                    path.unlink()
                elif name["key"] == self._key(search):
                    found.append((Span(*(np.datetime64(int(name[end]), "s") for end in ("start", "end"))), path))
        for span, path in sorted(found):
            with suppress(OSError, EOFError, zlib.error):
                if packed := path.read_bytes():  # gzip's checksum shows any other page that was cut short
                    yield Page(span, gzip.decompress(packed))
                    self.has_pages = True

    def keep(self, search: dict[str, str], page: Page) -> None:
        """Write a page, as good for no later than the events that have settled."""
        end = min(page.span.end, np.datetime64("now", "s") - UNSETTLED)
        if self.folder is None or end <= page.span.start:
            return
        name = f"fdsn_{self._key(search)}_{page.span.start.astype(np.int64)}_{end.astype(np.int64)}.gz"
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.folder / name).write_bytes(gzip.compress(page.body, compresslevel=1))
            self.has_pages = True
        except OSError as error:
            self.progress.info(
                Message("Pages cannot be kept ({error}), so a failed download would start again.", error=str(error))
            )
            self.folder = None
            self.has_pages = False

    def forget(self, search: dict[str, str]) -> None:
        for path, name in self._files():
            if name["key"] == self._key(search):
                with suppress(OSError):
                    path.unlink()

    def _key(self, search: dict[str, str]) -> str:
        return hashlib.sha256(json.dumps([self.source, search], sort_keys=True).encode()).hexdigest()[:32]

    def _files(self) -> list[tuple[Path, re.Match[str]]]:
        """Only our own: the folder may be one that the user chose."""
        if self.folder is not None:
            with suppress(OSError):
                return [(path, name) for path in self.folder.iterdir() if (name := _PAGE_NAME.fullmatch(path.name))]
        return []
