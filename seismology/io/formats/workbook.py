"""What the readers of all spreadsheet formats give."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...tables.table import Row


class Workbook(NamedTuple):
    """The rows of each sheet, the names of the hidden sheets, and whether day numbers count from 1904."""

    sheets: dict[str, Callable[[], Iterator[Row]]]
    hidden: set[str]
    from_1904: bool = False
