"""One self-contained HTML page, which needs no script and no network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import __version__
from ..core.effects import Effect
from ..core.input_files import InputFile
from ..core.messages import Message, Naming, language, tr, translation_notice
from ..core.progress import Log, Progress
from ..figures.legends import round_number
from ..figures.plots import to_png
from ..tables.fields import Column
from ..tables.zones import Zones
from . import layout
from .layout import Section
from .markup import Markup

MAX_TABLE_ROWS = 200


class Page:
    """Its text may be plain, or messages, which it translates and whose parameters it names as ``naming`` does.

    The result comes first: the first section, or all that precede `start_details`. Contents and warnings follow it.
    """

    def __init__(self, title: str, log: Log, progress: Progress, naming: Naming, simulated: bool) -> None:
        self.title = title
        self.subtitle = ""
        self.log = log
        self.progress = progress
        self.simulated = simulated
        self.css = layout.style_sheet("page")
        self.effect_names: dict[Effect, str] = dict(layout.EFFECT_NAMES)
        self.has_contents = True
        self.folds = False
        """Whether the sections that start from now on are folded."""
        self.notices = [tr("These results come from simulated data, not from real earthquakes.")] if simulated else []
        """What stands above the title. A warning that is among them is not told again."""
        self.handout = ""
        """HTML that stands in place of the notices and the title, for a result with a layout of its own."""
        self._markup = Markup(naming)
        self._sections: list[Section] = []
        self._result_sections = 1

    def heading(self, text: str) -> None:
        self.progress.check()
        self._sections.append(Section(text, folded=self.folds))

    def start_details(self) -> None:
        """All the sections so far are the result."""
        self._result_sections = len(self._sections)

    def paragraph(self, *sentences: str) -> None:
        self._add(f"<p>{self._markup.sentences(sentences)}</p>")

    def caution(self, text: str) -> None:
        self._add(f'<p class="warning">{self._markup.text(text)}</p>')

    def bullets(self, items: Iterable[str]) -> None:
        self._add(self._markup.bullets(items))

    def points(self, answers: Mapping[str, Sequence[str]]) -> None:
        """Short questions side by side, each with the sentences that answer it."""
        markup = self._markup
        cards = (f"<div><dt>{markup.text(key)}</dt><dd>{markup.sentences(answers[key])}</dd></div>" for key in answers)
        unbroken = "".join(cards).replace(" %", "\u00a0%")
        self._add(f'<dl class="points">{unbroken}</dl>')

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Any]], kind: str = "") -> None:
        """``kind`` is a class for the style sheet."""
        rows = list(rows)
        self._add(self._markup.table(header, rows[:MAX_TABLE_ROWS], kind))
        if len(rows) > MAX_TABLE_ROWS:
            self.paragraph(tr("The first {shown} of {count} rows are shown.", shown=MAX_TABLE_ROWS, count=len(rows)))

    def zone_table(self, zones: Zones, columns: Sequence[Column], most: int = MAX_TABLE_ROWS) -> None:
        """A row for each zone, or for the busiest. The two limits of an interval share a cell."""
        rows = np.arange(len(zones)) if len(zones) <= most else zones.busiest(most)
        header = [tr("Zone")]
        cells: list[Any] = [[zones.names[row] for row in rows]]
        for column in columns:
            values = column.values[rows]
            if column.name.endswith("_high"):
                header[-1] = tr("95 % interval")
                cells[-1] = list(map(interval_text, cells[-1], values))
            else:
                header.append(column.alias)
                cells.append([_status(text) for text in values] if column.name == "status" else values)
        self.table(header, zip(*cells))
        if len(rows) < len(zones):
            self.paragraph(tr("These are the {shown} busiest of {count} zones.", shown=len(rows), count=len(zones)))

    def figure(self, figure: Any, caption: str) -> None:
        """A matplotlib figure, or the bytes of a PNG."""
        self.progress.check()
        self._add(self._markup.figure(figure if isinstance(figure, bytes) else to_png(figure, self.progress), caption))

    def html(self, parameters: Mapping[str, Any], inputs: Sequence[InputFile] = ()) -> str:
        """The whole page. ``parameters`` are by their labels."""
        markup = self._markup
        warnings = [warning for warning in self.log.warnings if warning not in self.notices]
        own = [replace(section, anchor=f"part-{at}") for at, section in enumerate(self._sections, 1)]
        result = own[: self._result_sections]
        details = [
            layout.warnings_section(markup, warnings, self.effect_names),
            *own[self._result_sections :],
            layout.inputs_section(markup, inputs),
            layout.method_section(markup, self.log.notes, parameters),
        ]
        details = [section for section in details if section.parts]
        title = markup.text(self.title)
        byline = f"{markup.text(self.subtitle)} {layout.warnings_pointer(markup, warnings)}".strip()
        made_with = tr("Made with SeismoRisk {version}.", version=__version__)
        notices = [f'<p class="notice">{markup.text(notice)}</p>' for notice in self.notices]
        header = f"<header><h1>{title}</h1>{f'<p>{byline}</p>' if byline else ''}</header>"
        self.progress.check()
        return "\n".join(
            [
                f'<!DOCTYPE html><html lang="{language()}"><head><meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width,initial-scale=1">',
                f"<title>{title}</title><style>{self.css}</style></head><body>",
                *([self.handout] if self.handout else [*notices, header]),
                *(section.html(markup) for section in result),
                layout.contents(markup, details) if self.has_contents else "",
                *(section.html(markup) for section in details),
                f"<footer>{markup.sentences([made_with, translation_notice()])}</footer>",
                "</body></html>",
            ]
        )

    def _add(self, html: str) -> None:
        self.progress.check()
        if not self._sections:
            self._sections.append(Section())
        self._sections[-1].parts.append(html)


def interval_text(low: float, high: float) -> str:
    ends = ["\u221e" if end == np.inf else round_number(end) for end in (low, high)]
    return "\u2013" if np.isnan(low) else "\u00a0\u2013\u00a0".join(ends).replace("\u2013", "\u2060\u2013")


def _status(text: str) -> Message:
    """An array of text has forgotten that its items were messages."""
    return text if isinstance(text, Message) else Message(str(text))
