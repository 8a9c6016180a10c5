"""Which files hold tables. The plugin asks before it may import numpy."""

from __future__ import annotations

import os

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".psv", ".xlsx", ".xlsm", ".xls", ".ods", ".csv.gz", ".txt.gz")


def is_table_file(path: object) -> bool:
    """Whether this is the path of a delimited file or a spreadsheet."""
    return isinstance(path, (str, os.PathLike)) and str(path).lower().endswith(TABLE_SUFFIXES) and os.path.isfile(path)
