"""The order of a page: notices, title, result, contents, warnings, details, and what it was made from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ..core.effects import Effect, ranked, share_of
from ..core.input_files import InputFile
from ..core.messages import Message, joined, number, tr
from ..core.resources import RESOURCES
from .markup import Markup

CONTENTS_FROM_SECTIONS = 6
EFFECT_NAMES = {
    Effect.MAJOR: Message("Can change the results"),
    Effect.LOCAL: Message("Affects a part of the results"),
    Effect.MINOR: Message("For the record"),
}


@dataclass
class Section:
    """``parts`` are HTML. On a screen, a ``folded`` one shows only its heading until it is opened."""

    heading: str = ""
    parts: list[str] = field(default_factory=list)
    folded: bool = False
    anchor: str = ""

    def html(self, markup: Markup) -> str:
        heading = f"<h2>{markup.text(self.heading)}</h2>" if self.heading else ""
        body = "\n".join(self.parts)
        if not self.folded:
            return f'<section id="{self.anchor}">{heading}{body}</section>'
        switch = f"<details><summary>{heading}</summary></details>"
        return f'<section id="{self.anchor}" class="folded">{switch}<div>{body}</div></section>'


@cache
def style_sheet(name: str) -> str:
    return (RESOURCES / "report" / f"{name}.css").read_text(encoding="utf-8")


def contents(markup: Markup, sections: Sequence[Section]) -> str:
    """Blank for a short page."""
    headed = [section for section in sections if section.heading]
    if len(headed) < CONTENTS_FROM_SECTIONS:
        return ""
    links = "".join(f'<li><a href="#{each.anchor}">{markup.text(each.heading)}</a></li>' for each in headed)
    return f"<nav><h2>{markup.text(tr('Contents'))}</h2><ol>{links}</ol></nav>"


def warnings_pointer(markup: Markup, warnings: Sequence[str]) -> str:
    """Under the title, so that nobody takes the result without knowing of what can change it."""
    count = len(ranked(warnings).get(Effect.MAJOR, ()))
    words = markup.text(tr("{count} warnings can change the results.", count=count))
    return f'<a href="#warnings">{words}</a>' if count else ""


def warnings_section(markup: Markup, warnings: Sequence[str], names: Mapping[Effect, str]) -> Section:
    section = Section(tr("Warnings"), anchor="warnings")
    for effect, group in ranked(warnings).items():
        items = "".join(f"<li>{markup.text(warning)}{_size(markup, warning)}</li>" for warning in group)
        section.parts.append(f"<h3>{markup.text(names[effect])}</h3>")
        section.parts.append(f'<ul class="warnings {effect.name.lower()}">{items}</ul>')
    return section


def _size(markup: Markup, warning: str) -> str:
    if (share := share_of(warning)) is None:
        return ""
    words = tr("{percent:g} % of the events", percent=float(f"{100 * share:.2g}"))
    return f' <span class="size">({markup.text(words)})</span>'


def inputs_section(markup: Markup, inputs: Sequence[InputFile]) -> Section:
    """The layers' names are given only where they say more than the files'."""
    section = Section(tr("Input files"), anchor="inputs")
    header = [tr("Input"), tr("File"), tr("Rows")]
    rows = [[each.given_as, each.file or tr("not a file"), "" if each.rows is None else each.rows] for each in inputs]
    if any(each.layer not in ("", each.file.rpartition(".")[0]) for each in inputs):
        header.insert(2, tr("Layer"))
        for row, each in zip(rows, inputs):
            row.insert(2, each.layer)
    if rows:
        section.parts.append(markup.table(header, rows, "names"))
    return section


def method_section(markup: Markup, notes: Sequence[str], parameters: Mapping[str, Any]) -> Section:
    section = Section(tr("How this was made"), folded=True, anchor="method")
    if notes:
        section.parts.append(markup.bullets(notes))
    texts = {name: _value_text(value) for name, value in parameters.items() if value is not None}
    if given := [(name, text) for name, text in texts.items() if text]:
        rows = markup.rows([tr("Parameter"), tr("Value")], given)
        section.parts.append(f'<div class="table names"><table>{rows}</table></div>')
    return section


def _value_text(value: Any) -> str:
    items = value if isinstance(value, (list, tuple)) else [value]
    return joined(number(item, ".12g") if isinstance(item, float) else _word(item) for item in items)


def _word(item: Any) -> str:
    if isinstance(item, bool):
        return tr("yes") if item else tr("no")
    return item if isinstance(item, str) else str(item)
