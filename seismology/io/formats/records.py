"""Events that come as named values, as in JSON and XML, rather than in columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from ...core.progress import SILENT, Progress
from ...tables.table import MAX_COLUMNS, Rejected, Table, too_large

Record = tuple[int, "Mapping[str, str] | Rejected"]


def table_from_records(records: Iterable[Record], note: str, progress: Progress = SILENT) -> Table:
    """A column for every name that any record has."""
    table = Table([], notes=[note])
    places: dict[str, int] = {}

    def rows() -> Iterator[tuple[int, list[str]]]:
        for line, record in records:
            if isinstance(record, Rejected):
                table.rejected.append(record)
                continue
            for name in record:
                if name not in places:
                    places[name] = len(places)
                    table.names.append(name)
            if len(places) > MAX_COLUMNS:
                raise too_large()
            yield line, [record.get(name, "") for name in places]

    return table.fill(rows(), progress)
