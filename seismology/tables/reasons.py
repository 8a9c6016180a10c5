"""Why a row gave no event. A reason that quotes a cell or a line has a value ``kind``, by which it is counted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import reduce

from ..core.messages import Message, joined

LONGEST_QUOTE = 60
COMMENT = Message("a comment")
HEADER_AGAIN = Message("the header again")


def quoting(kind: Message, cell: str) -> Message:
    """Such as "unreadable time: 31 Feb"."""
    return Message("{kind}: {cell}", kind=kind, cell=cell.strip()[:LONGEST_QUOTE])


def kind_of(reason: str) -> str:
    """A reason without its particulars."""
    return reason.values.get("kind", reason) if isinstance(reason, Message) else reason


def tally(reasons: Iterable[str]) -> Message:
    """Such as "515 no magnitude; 2 unreadable time"."""
    return counted(Counter(map(kind_of, reasons)).most_common())


def counted(counts: Iterable[tuple[str, int]]) -> Message:
    """A list of kinds, each after its count."""
    return joined((Message("{count:,} {kind}", count=count, kind=kind) for kind, count in counts), "; ")


def either(parts: Iterable[str]) -> str:
    """Such as "time or magnitude"."""
    return reduce(lambda first, second: Message("{first} or {second}", first=first, second=second), parts)


def all_of(parts: Iterable[str]) -> str:
    """Such as "time and magnitude"."""
    return reduce(lambda first, second: Message("{first} and {second}", first=first, second=second), parts)
