"""A parser whose help and errors are in the reader's language. The text of each help is its own template."""

from __future__ import annotations

import re
from argparse import Action, ArgumentParser, HelpFormatter, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import Any, NoReturn

from ..core.messages import Message, languages, shown, tr

MISTAKE = 2
_COMPLAINTS = (
    Message("argument {flag}: {complaint}"),
    Message("the following arguments are required: {flags}"),
    Message("unrecognized arguments: {words}"),
    Message("invalid choice: {word} (choose from {choices})"),
    Message("invalid float value: {word}"),
    Message("invalid int value: {word}"),
    Message("expected one argument"),
    Message("expected at least one argument"),
    Message("not allowed with argument {flag}"),
)
"""What argparse says. It finishes these before we see them."""


class Formatter(HelpFormatter):
    def add_usage(self, usage: str | None, actions: Any, groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, tr("usage:") + " " if prefix is None else prefix)

    def start_section(self, heading: str | None) -> None:
        super().start_section(heading and tr(heading))

    def add_text(self, text: str | None) -> None:
        super().add_text(text and tr(text))

    def _get_help_string(self, action: Action) -> str:
        return tr(action.help or "")


class RawFormatter(Formatter, RawDescriptionHelpFormatter):
    """Keeps the lines of the description and the epilogue."""


class Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"formatter_class": Formatter, **options}, add_help=False)
        self._positionals.title = Message("positional arguments")
        self._optionals.title = Message("options")
        self.add_argument("-h", "--help", action="help", help="show this help and exit")

    def error(self, message: str) -> NoReturn:
        said = tr("{command}: error: {complaint}", command=self.prog, complaint=_in_own_words(message))
        self.exit(MISTAKE, f"{self.format_usage()}{said}\n")


def asked_language(words: Sequence[str]) -> str:
    """Help and mistakes are shown while the words are read, so the language is found first."""
    found = re.findall(r"(?:^| )--language[ =](\w+)", " ".join(words))
    return found[-1] if found and found[-1] in languages() else "en"


def _in_own_words(complaint: str) -> str:
    for known in _COMPLAINTS:
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*?)", re.escape(known.template))
        if match := re.fullmatch(pattern, complaint, re.DOTALL):
            values = match.groupdict()
            if "complaint" in values:
                values["complaint"] = _in_own_words(values["complaint"])
            return shown(Message(known.template, **values))
    return complaint
