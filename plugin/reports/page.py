"""One self-contained HTML page. Everything that goes in is escaped here."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...seismology.figures.legends import round_number
from ...seismology.figures.plots import to_png
from .. import about
from ..i18n import language, tr, tr_message, translation_notice
from ..job import Job

MAX_TABLE_ROWS = 200
_CSS = """
body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:62em;margin:2em auto;padding:0 1em}
h1{font-size:1.7em}h2{font-size:1.25em;border-bottom:1px solid #ddd;margin-top:1.8em}
img{max-width:100%}figure{margin:1em 0}figcaption,footer{color:#555;font-size:.9em}
table{border-collapse:collapse;margin:.8em 0;font-size:.92em}div.table{overflow-x:auto}
td,th{padding:.2em .7em;border-bottom:1px solid #e3e3e3;text-align:left}
td:first-child{white-space:nowrap}td.n{text-align:right;white-space:nowrap}
.warning{background:#fff4e0;border-left:4px solid #d9820b;padding:.4em .8em;margin:.4em 0}
"""


class Page:
    def __init__(self, job: Job, title: str) -> None:
        self.job, self.title = job, title
        self._parts: list[str] = []

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, *sentences: str) -> None:
        self._parts.append(f"<p>{escape(' '.join(sentences))}</p>")

    def caution(self, text: str) -> None:
        self._parts.append(_warning(text))

    def bullets(self, items: Iterable[str]) -> None:
        self._parts.append(_list(items))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        rows = list(rows)
        self._parts.append(_table(header, rows[:MAX_TABLE_ROWS]))
        if len(rows) > MAX_TABLE_ROWS:
            self.paragraph(tr("The first {shown} of {count} rows are shown.", shown=MAX_TABLE_ROWS, count=len(rows)))

    def figure(self, figure: Figure | bytes, caption: str) -> None:
        self.job.progress.check()
        data = base64.b64encode(figure if isinstance(figure, bytes) else to_png(figure)).decode("ascii")
        image = f'<img alt="{escape(caption)}" src="data:image/png;base64,{data}">'
        self._parts.append(f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>")

    def html(self, parameters: Mapping[str, Any]) -> str:
        """The page, with the run's warnings at the top and its log and parameters at the end."""
        simulated = [tr("These results come from simulated data, not from real earthquakes.")] * self.job.simulated
        made_with = tr("Made with SeismoRisk {version}.", version=about.version())
        given = [(name, self._shown(name, value)) for name, value in parameters.items() if value is not None]
        return "\n".join(
            [
                f'<!DOCTYPE html><html lang="{language()}"><head><meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width,initial-scale=1">',
                f"<title>{escape(self.title)}</title><style>{_CSS}</style></head><body><h1>{escape(self.title)}</h1>",
                *map(_warning, [*simulated, *map(tr_message, self.job.warnings)]),
                *self._parts,
                f"<h2>{escape(tr('How this was made'))}</h2>",
                _list(map(tr_message, self.job.notes)),
                _table([tr("Parameter"), tr("Value")], given),
                f"<footer>{escape(made_with)} {escape(translation_notice())}</footer>",
                "</body></html>",
            ]
        )

    def _shown(self, name: str, value: Any) -> str:
        """A parameter's value as the dialog shows it."""
        definition, values = self.job.algorithm.parameterDefinition(name), value if isinstance(value, list) else [value]
        if definition is not None and definition.type() == "enum":
            values = [definition.options()[at] for at in values]
        return ", ".join(f"{item:.12g}" if isinstance(item, float) else str(item) for item in values)


def interval_text(low: float, high: float) -> str:
    ends = ["\u221e" if end == np.inf else round_number(end) for end in (low, high)]
    return "\u2013" if np.isnan(low) else "\u00a0\u2013\u00a0".join(ends).replace("\u2013", "\u2060\u2013")


def _warning(text: str) -> str:
    return f'<p class="warning">{escape(text)}</p>'


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return f'<div class="table"><table><tr>{head}</tr>{body}</table></div>'


def _cell(value: Any) -> str:
    if isinstance(value, (float, int, np.floating, np.integer)):
        return f'<td class="n">{round_number(float(value))}</td>'
    return f"<td>{escape(str(value))}</td>"
