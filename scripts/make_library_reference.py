"""The library reference, from the numpydoc docstrings of the public names."""

from __future__ import annotations

import inspect
import re
import textwrap
from enum import Enum
from functools import cached_property
from typing import Any

from .. import seismology as sr

INTRODUCTION = """# Library reference

`make generated` writes this page from the docstrings, which `help()` shows too. [library.md](library.md) tells how to
install and use the library, and lists these names [by topic](library.md#the-names). The examples are run by the tests,
after `import seismology as sr`, `import numpy as np` and `import pandas as pd`. In a signature, `...` is a default
that is an object, such as the default settings.
"""
LISTS = ("Parameters", "Returns", "Attributes")
WIDTH = 88


def reference() -> str:
    names = sorted(sr.__all__, key=lambda name: (name.lower(), name))
    headings = {name: f"{name} class" if inspect.isclass(getattr(sr, name)) else name for name in names}
    links = {name: f"[`{name}`](#{heading.lower().replace(' ', '-')})" for name, heading in headings.items()}
    contents = [
        f"- **{letter}**: " + ", ".join(links[name] for name in names if name[0].upper() == letter)
        for letter in sorted({name[0].upper() for name in names})
    ]
    entries = [f"## {headings[name]}\n\n{_entry(name, getattr(sr, name))}" for name in names]
    return "\n\n".join([INTRODUCTION.strip(), "\n".join(contents), *entries]) + "\n"


def _entry(name: str, definition: Any) -> str:
    summary, *rest = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(definition) or "")
    parts = [_signature(name, definition), _prose(summary)]
    for title, body in zip(rest[::2], rest[1::2]):
        if title == "Examples":
            parts += [_members(definition), f"```pycon\n{body.strip()}\n```"]
        else:
            parts += [f"**{title}**", _listed(body) if title in LISTS else _prose(body)]
    return "\n\n".join(filter(None, parts))


def _signature(name: str, definition: Any) -> str:
    if inspect.isclass(definition) and (issubclass(definition, Enum) or not inspect.isfunction(definition.__init__)):
        return ""
    call = f"sr.{name}({_arguments(definition)})"
    return f"```python\n{textwrap.fill(call, WIDTH, subsequent_indent='    ', break_on_hyphens=False)}\n```"


def _arguments(function: Any) -> str:
    """Without annotations, which the text gives in plainer words."""
    bare = [
        parameter.replace(annotation=parameter.empty, default=_plain(parameter.default))
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name not in ("self", "cls")
    ]
    return str(inspect.Signature(bare))[1:-1].replace("=Ellipsis", "=...")


def _plain(default: Any) -> Any:
    """Only literals are shown, as they read alike in every version of Python and numpy."""
    items = default if type(default) is tuple else [default]
    is_literal = all(item is None or type(item) in (bool, int, float, str) for item in items)
    return default if default is inspect.Parameter.empty or (is_literal and len(items) < 9) else ...


def _members(definition: Any) -> str:
    """The documented methods and properties of a class."""
    lines = []
    for name, member in vars(definition).items() if inspect.isclass(definition) else ():
        function = getattr(member, "__func__", member)
        is_method = inspect.isfunction(function)
        if not name.startswith("_") and (is_method or isinstance(member, (property, cached_property))):
            call = f"{name}({_arguments(function)})" if is_method else name
            if summary := inspect.cleandoc(function.__doc__ or "").split("\n\n")[0]:
                lines.append(f"- `{call}`: {_inline(' '.join(summary.split()))}")
    return "**Methods and properties**\n\n" + "\n".join(lines) if lines else ""


def _listed(body: str) -> str:
    lines = []
    for head, text in re.findall(r"(?m)^(\S.*)\n?((?:^(?: .*)?\n?)*)", body):
        names, _, kind = head.partition(" : ")
        described = _inline(" ".join(text.split()))
        lines.append(f"- `{names}`" + f" ({_inline(kind)})" * bool(kind) + f": {described}" * bool(described))
    return "\n".join(lines)


def _prose(text: str) -> str:
    """Indented paragraphs are equations, and stay as they are."""
    paragraphs = re.sub(r"(?m)::$", ":", text.strip("\n")).split("\n\n")
    return "\n\n".join(each if each.startswith("    ") else _inline(each) for each in paragraphs)


def _inline(text: str) -> str:
    """Code takes single backticks, and elsewhere no sign may pass for Markdown."""
    pieces = text.replace("``", "`").split("`")
    pieces[::2] = [re.sub(r"([*<])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)
