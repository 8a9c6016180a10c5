"""The ways in which a calculation stops early, and the class of its warnings."""

from __future__ import annotations

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .messages import Message


class InputError(ValueError):
    """Bad input. The message names what is wrong and the remedy.

    Parameters
    ----------
    template : str
        The message, with a ``{field}`` for each value.
    **values
        The values of the fields.

    Examples
    --------
    >>> sr.Extent(100, 95, -6, 6)
    Traceback (most recent call last):
    InputError: The extent (x 100 to 95, y -6 to 6) has no area. Give it as west, east, south, north.
    """

    def __init__(self, template: str, /, **values: Any) -> None:
        self.message = template if isinstance(template, Message) else Message(template, **values)
        super().__init__(self.message)


class TooLarge(InputError):
    """A step that would pass a size limit. A caller that can do without the step may go on."""


class WriteError(OSError):
    """An output that the file system did not take. The message names the file and the remedy."""

    def __init__(self, template: str, /, **values: Any) -> None:
        self.message = template if isinstance(template, Message) else Message(template, **values)
        super().__init__(self.message)


class Cancelled(Exception):
    """The ``is_cancelled`` of a `Progress` stopped a calculation.

    Examples
    --------
    >>> sr.Progress(is_cancelled=lambda: True).check()
    Traceback (most recent call last):
    Cancelled
    """


class SeismologyWarning(UserWarning):
    """Something that makes a result doubtful, such as an outage in the catalogue.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     sr.Progress().warn("Take care.")
    >>> caught[0].category is sr.SeismologyWarning
    True
    """


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Say which layer or file any `InputError` is about."""
    try:
        yield
    except InputError as error:
        raise type(error)("{culprit}: {fault}", culprit=culprit, fault=error.message) from None


NO_MEMORY = Message("There is not enough memory. Choose a smaller extent, larger pixels or fewer events.")


def file_trouble(error: OSError) -> Message:
    """What to tell a user whose run the file system stopped."""
    if isinstance(error, WriteError):
        return error.message
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return Message(
            "The disk has no room for the results ({reason}), so nothing was replaced. Free some space, or choose "
            "another folder.",
            reason=error.strerror,
        )
    return Message(
        "A file cannot be read or written ({error}). Check the folder, and close the file elsewhere.", error=str(error)
    )
