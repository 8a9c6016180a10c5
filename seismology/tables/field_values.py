"""The numbers of a field, which may be held as text and grouped in thousands."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from .numbers import BLANKS, read_number, tidy

_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<mark>[ ,.'])[0-9]{3}((?P=mark)[0-9]{3})*((?!(?P=mark))[.,][0-9]+)?")
_OTHER_MARK = {".": ",", ",": "."}


def numbers_of(name: str, cells: Sequence[Any]) -> Array:
    """NaN where blank. "1,250" has a decimal comma, unless other cells have decimal points: then it is refused."""
    found = np.full(len(cells), np.nan)
    doubtful: dict[str, int] = {}
    decimal_marks: set[str] = set()
    for row, cell in enumerate(cells):
        if type(cell) in (float, int):
            found[row] = cell
        elif cell is not None:
            text = tidy(str(cell))
            found[row] = read_number(text)
            grouped = _GROUPED.fullmatch(text)
            if grouped and math.isnan(found[row]):
                found[row] = read_number(text.replace(grouped["mark"], ""))
            elif grouped:
                doubtful.setdefault(grouped["mark"], row)
            elif isinstance(cell, str) and math.isnan(found[row]) and text not in BLANKS:
                raise InputError(
                    'In row {row}, "{name}" is "{cell}". Give a number.', row=row + 1, name=name, cell=cell[:40]
                )
            else:
                decimal_marks.update(_OTHER_MARK.keys() & set(text))
    for mark, row in doubtful.items():
        if _OTHER_MARK[mark] in decimal_marks and mark not in decimal_marks:
            raise InputError(
                'In row {row}, "{name}" is "{cell}", which may be {small:g} or {large:g}. Write the column with one '
                "decimal mark, and no marks between thousands.",
                row=row + 1,
                name=name,
                cell=cells[row],
                small=found[row],
                large=1000 * found[row],
            )
    return found
