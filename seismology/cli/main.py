"""Read the command line, run one command, and turn its outcome into an exit code."""

from __future__ import annotations

import re
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..core.errors import NO_MEMORY, Cancelled, InputError, file_trouble
from ..core.messages import Message, use_language
from ..core.progress import Progress
from .grammar import parser
from .terminal import Terminal
from .translated import asked_language

DONE, BAD_INPUT, CANNOT_FINISH, CANCELLED = 0, 1, 3, 130
"""Exit codes. argparse gives 2 for a mistake in the command line itself."""


def main(words: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    words = _with_negatives_attached(sys.argv[1:] if words is None else words)
    use_language(asked_language(words))
    arguments = parser().parse_args(words)
    terminal = Terminal(sys.stderr, arguments.verbose, arguments.quiet)
    try:
        with _cancelled_by_signals(terminal.cancelled):
            last_words = _run(arguments, terminal.progress())
    except InputError as error:
        return _stop(terminal, error.message, BAD_INPUT)
    except MemoryError:
        return _stop(terminal, NO_MEMORY, CANNOT_FINISH)
    except OSError as error:
        return _stop(terminal, file_trouble(error), CANNOT_FINISH)
    except (Cancelled, KeyboardInterrupt):
        return _stop(terminal, Message("Cancelled. Nothing was written."), CANCELLED)
    terminal.clear()
    if not arguments.quiet:
        Terminal(sys.stdout, verbose=False, quiet=True).say(last_words)
    return DONE


def _run(arguments: Namespace, progress: Progress) -> Message:
    from ..core import kernels
    from . import commands  # only now, as the science takes a second to load
    from .call import Call

    with Call(arguments, progress) as call:
        last_words: Message = getattr(commands, arguments.command)(call)
    for note in kernels.new_notes():
        progress.info(note)
    return last_words


def _with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse would take the value in "--extent -125,-114,32,42" for a flag."""
    attached: list[str] = []
    for word in words:
        if attached and re.fullmatch(r"--[\w-]+", attached[-1]) and re.match(r"-[0-9.]", word):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


@contextmanager
def _cancelled_by_signals(cancelled: threading.Event) -> Iterator[None]:
    """Ctrl-C and a polite kill stop every thread at its next check. A second one interrupts at once."""

    def cancel(number: int, frame: object) -> None:
        if cancelled.is_set():
            raise KeyboardInterrupt
        cancelled.set()

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    earlier = {number: signal.signal(number, cancel) for number in numbers}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _stop(terminal: Terminal, message: str, code: int) -> int:
    terminal.clear()
    terminal.say(message if code == CANCELLED else Message("Error: {message}", message=message))
    return code
