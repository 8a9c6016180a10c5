"""A streaming XML reader that refuses entities, which can read local files or fill the memory."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from ...core.errors import InputError
from ...core.progress import SILENT, Progress

MAX_DEPTH = 60


@dataclass
class Node:
    """Names have no namespace prefix. ``text`` is all the text inside, that of the children included."""

    name: str
    attributes: dict[str, str]
    line: int
    children: list[Node] = field(default_factory=list)
    pieces: list[str | Node] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(piece if isinstance(piece, str) else piece.text for piece in self.pieces)

    def all(self, name: str) -> list[Node]:
        return [child for child in self.children if child.name == name]

    def value(self, *path: str) -> str:
        """The text at the end of a path of names; blank if there is no such element."""
        found = self.all(path[0])
        if not found:
            return ""
        return found[0].value(*path[1:]) if path[1:] else found[0].text.strip()


def elements(
    file: IO[bytes], wanted: set[str], markers: frozenset[str] = frozenset(), progress: Progress = SILENT
) -> Iterator[Node]:
    """Each outermost element with a ``wanted`` name, whole. ``markers`` come without their content, as they open."""
    parser = expat.ParserCreate()
    ready: list[Node] = []
    stack: list[Node] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if not (stack or name in wanted or name in markers):
            return
        node = Node(
            name, {key.rpartition(":")[2]: value for key, value in attributes.items()}, parser.CurrentLineNumber
        )
        if len(stack) > MAX_DEPTH:
            raise InputError("Its XML is nested too deeply to be a catalogue. Export it again.")
        if stack:
            stack[-1].children.append(node)
            stack[-1].pieces.append(node)
        if stack or name in wanted:
            stack.append(node)
        else:
            ready.append(node)

    def end(name: str) -> None:
        if stack and (node := stack.pop()) and not stack:
            ready.append(node)

    def refuse(*declaration: object) -> None:
        raise InputError("It declares XML entities, which are refused for safety. Export it again without a DTD.")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: stack[-1].pieces.append(text) if stack else None
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    block = file.read(1 << 16).lstrip(b" \t\r\n")
    while True:
        progress.check()
        try:
            parser.Parse(block, not block)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise InputError(
                "Its XML is damaged or cut short ({fault}). Download or export it again.", fault=str(error)
            ) from None
        yield from ready
        ready.clear()
        if not block:
            return
        block = file.read(1 << 16)
