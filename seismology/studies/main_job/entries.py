"""What the main job's folder offers to a GIS: its layers in order, and which of them are printed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...geo.extent import Extent


@dataclass(frozen=True)
class Caption:
    """The words on a printed map."""

    title: str
    subtitle: str
    notes: str


@dataclass(frozen=True)
class Entry:
    """A layer of the folder. ``table`` is its name in the context's file, and ``qml`` replaces the file's own style.

    A layer that ``is_map`` covers what lies under it, and is printed if it has a ``caption``.
    """

    file: str
    title: str
    visible: bool = False
    is_map: bool = False
    table: str = ""
    qml: str = ""
    caption: Caption | None = None


@dataclass(frozen=True)
class Contents:
    """``entries`` run from the top down."""

    title: str
    extent: Extent
    entries: Sequence[Entry]
    simulated: bool
