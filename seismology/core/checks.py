"""Checks on the arguments of public functions. ``name`` is a template, such as "{MAX_DEPTH:max_depth_km}"."""

from __future__ import annotations

import math
import numbers
import re
from enum import Enum
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .messages import Message

E = TypeVar("E", bound=Enum)


def check_choice(value: object, choices: type[E], name: str) -> E:
    """The member that a value stands for: itself, its number, or its name in any case, such as "least squares"."""
    for member in choices:
        is_named = isinstance(value, str) and re.sub("[ -]", "_", value.strip()).upper() == member.name
        is_numbered = isinstance(value, numbers.Integral) and not isinstance(value, (bool, Enum))
        if value is member or is_named or (is_numbered and value == member.value):
            return member
    known = ", ".join(member.name.lower() for member in choices)
    raise InputError("{name} is {value}. Choose among {known}.", name=Message(name), value=repr(value), known=known)


def check_kind(value: object, kind: type) -> None:
    """Refuse an argument of another class, as when two are swapped."""
    if not isinstance(value, kind):
        raise InputError(
            "A {found} was given where a {wanted} belongs.", found=type(value).__name__, wanted=kind.__name__
        )


def check_number(value: Any, name: str, low: float = -math.inf, high: float = math.inf, whole: bool = False) -> None:
    """Refuse anything but one finite number from ``low`` to ``high``, both included."""
    words = {"name": Message(name), "value": str(value)[:40], "low": low, "high": high}
    if not (isinstance(value, numbers.Real) and math.isfinite(value)):
        raise InputError('{name} is "{value}". Give a number.', **words)
    if whole and not isinstance(value, numbers.Integral):
        raise InputError("{name} is {value}. Give a whole number.", **words)
    if value < low and high == math.inf:
        raise InputError("{name} is {value}. Give {low:g} or more.", **words)
    if not low <= float(value) <= high:
        raise InputError("{name} is {value}. Give a number from {low:g} to {high:g}.", **words)


def check_positive(value: Any, name: str, high: float = math.inf) -> None:
    """Refuse anything but one finite number above zero, and up to ``high``."""
    check_number(value, name)
    if value <= 0:
        raise InputError("{name} is {value}. Give a number above zero.", name=Message(name), value=value)
    check_number(value, name, 0, high)


def check_degrees(lon: ArrayLike, lat: ArrayLike) -> None:
    """Refuse positions that are not on the Earth. NaN stands for an unknown one, and passes."""
    lons, lats = (values.ravel() for values in np.broadcast_arrays(lon, lat))
    with np.errstate(invalid="ignore"):
        wrong = np.flatnonzero((np.abs(lats) > 90 + 1e-6) | (np.abs(lons) > 540))
    if len(wrong):
        raise InputError(
            "Row {row} is at longitude {lon:g}, latitude {lat:g}. Give degrees, and check that the two are not "
            "swapped.",
            row=wrong[0] + 1,
            lon=lons[wrong[0]],
            lat=lats[wrong[0]],
        )


def settle(settings: object, **values: object) -> None:
    """Give fields of a frozen dataclass their checked values, from its ``__post_init__``."""
    for name, value in values.items():
        object.__setattr__(settings, name, value)
