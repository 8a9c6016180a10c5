"""The elements of a page, as HTML. Everything that goes into a report is escaped here."""

from __future__ import annotations

import base64
import re
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from ..core.messages import Naming, shown, tr
from ..figures.legends import round_number

FOLDED_FROM_ROWS = 16
"""On a screen, a table as long as this shows its first ten rows until it is opened."""
WIDE_FROM_COLUMNS, MOST_COLUMNS = 8, 11
"""A wider table would not fit the paper, and goes on below."""
_NUMBER_LIKE = re.compile(r"[\d\s.,%()<>+e\-\u2013\u2060\u221e]*")


@dataclass(frozen=True)
class Markup:
    """Text may be plain, or messages, which it translates and whose parameters it names as ``naming`` does."""

    naming: Naming

    def text(self, text: Any) -> str:
        return escape(shown(text, self.naming) if isinstance(text, str) else str(text))

    def sentences(self, sentences: Iterable[str]) -> str:
        return " ".join(self.text(sentence) for sentence in sentences if sentence)

    def bullets(self, items: Iterable[str]) -> str:
        return "<ul>" + "".join(f"<li>{self.text(item)}</li>" for item in items) + "</ul>"

    def figure(self, png: bytes, caption: str) -> str:
        width, height = struct.unpack(">II", png[16:24])
        source = "data:image/png;base64," + base64.b64encode(png).decode("ascii")
        image = f'<img alt="{self.text(caption)}" width="{width}" height="{height}" src="{source}">'
        return f"<figure>{image}<figcaption>{self.text(caption)}</figcaption></figure>"

    def table(self, header: Sequence[str], rows: Sequence[Sequence[Any]], kind: str = "") -> str:
        """``kind`` is a class for the style sheet. Each part of a very wide table repeats the first column."""
        if len(header) > MOST_COLUMNS:
            parts = np.array_split(range(1, len(header)), -(-(len(header) - 1) // (MOST_COLUMNS - 1)))
            picked = [[[row[at] for at in (0, *part)] for row in (header, *rows)] for part in parts]
            return "".join(self.table(head, body, kind) for head, *body in picked)
        is_long = len(rows) >= FOLDED_FROM_ROWS
        kinds = ["table", kind, "wide" * (len(header) >= WIDE_FROM_COLUMNS), "short" * (not is_long)]
        table = f'<div class="{" ".join(filter(None, kinds))}"><table>{self.rows(header, rows)}</table></div>'
        if not is_long:
            return table
        switch = self.text(tr("All {count} rows", count=len(rows)))
        return f'<div class="long"><details><summary>{switch}</summary></details>{table}</div>'

    def rows(self, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
        """The inside of a table. Columns of numbers stand to the right."""
        texts = [list(map(self._cell, row)) for row in rows]
        classes = [' class="n"' * all(map(_NUMBER_LIKE.fullmatch, column)) for column in zip(*texts)]
        classes += [""] * (len(header) - len(classes))

        def line(tag: str, cells: Iterable[str]) -> str:
            return "<tr>" + "".join(f"<{tag}{own}>{cell}</{tag}>" for own, cell in zip(classes, cells)) + "</tr>"

        body = "".join(line("td", row) for row in texts)
        return f"<thead>{line('th', map(self.text, header))}</thead><tbody>{body}</tbody>"

    def _cell(self, value: Any) -> str:
        is_number = isinstance(value, (float, int, np.floating, np.integer))
        return round_number(float(value)) if is_number else self.text(value)
