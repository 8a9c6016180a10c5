"""How much a warning matters, by which reports rank it.

A plain `Message` is taken at its worst, as able to change the main result. The kinds below say that it matters less.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import IntEnum

from .messages import Message

MAJOR_SHARE, LOCAL_SHARE = 0.05, 0.005
"""The least shares of the events at which a `CountedWarning` has those effects."""


class Effect(IntEnum):
    """The greatest first."""

    MAJOR = 0
    LOCAL = 1
    MINOR = 2


class LocalWarning(Message):
    """It affects one region, or a result other than the main one."""


class MinorWarning(Message):
    """It changes no result: the run has dealt with it, or it is about files or an unused setting."""


class CountedWarning(Message):
    """It concerns ``count`` events ``out_of`` some more, and their share sets its effect."""


def effect_of(warning: str) -> Effect:
    """The mildest that the warning, or one that it quotes, declares."""
    effects = [Effect.MAJOR]
    for part in _parts(warning):
        if isinstance(part, (LocalWarning, MinorWarning)):
            effects.append(Effect.LOCAL if isinstance(part, LocalWarning) else Effect.MINOR)
    if (share := share_of(warning)) is not None and share < MAJOR_SHARE:
        effects.append(Effect.LOCAL if share >= LOCAL_SHARE else Effect.MINOR)
    return max(effects)


def share_of(warning: str) -> float | None:
    """The share of the events that a warning concerns, if it knows."""
    for part in _parts(warning):
        if isinstance(part, CountedWarning):
            return float(part.values["count"] / max(part.values["out_of"], 1))
    return None


def subject_of(warning: str) -> object:
    """What tells a warning from others: its text, or the value ``about`` where two steps can find the same thing."""
    return next((part.values["about"] for part in _parts(warning) if "about" in part.values), str(warning))


def ranked(warnings: Iterable[str]) -> dict[Effect, list[str]]:
    """By effect, the greatest first. Within one, those of unknown size keep their order, and the others follow."""
    groups: dict[Effect, list[str]] = {}
    for warning in sorted(warnings, key=lambda each: (effect_of(each), -(share_of(each) or 1))):
        groups.setdefault(effect_of(warning), []).append(warning)
    return groups


def _parts(message: object) -> Iterator[Message]:
    """A message, and every message within it."""
    if isinstance(message, Message):
        yield message
        for value in message.values.values():
            yield from _parts(value)
