"""What some models take of the ground besides Vs30: basin depths, and whether Vs30 is measured."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.effects import MinorWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..ground_motion.base import GroundMotionModel
from ..tables.layer import Layer
from .backarc import tell_backarc_apart
from .ground import Ground
from .sites import Sites

DEPTH_RANGES = {"z1pt0": (0.0, 5000.0, "m"), "z2pt5": (0.001, 15.0, "km")}
DETAILS = (*DEPTH_RANGES, "vs30measured")
EXACT_DEPTHS, DEPTH_RATIO = 32, 1.05
"""More distinct depths than this are rounded to powers of the ratio, so that sites share their tables."""
_MEASURED = {
    **dict.fromkeys(("1", "1.0", "true", "t", "yes", "y", "ya", "measured"), 1.0),
    **dict.fromkeys(("0", "0.0", "false", "f", "no", "n", "tidak", "inferred", ""), 0.0),
}


def fields_told_apart(models: Sequence[GroundMotionModel]) -> set[str]:
    """The fields of a `Ground`, besides Vs30, that matter to any of some models."""
    return {name for model in models for name in model.takes} | ({"backarc"} if tell_backarc_apart(models) else set())


def given_details(ground: Ground) -> dict[str, Array]:
    """Those that say something of some site."""
    values = {name: np.array(getattr(ground, name), float, ndmin=1) for name in DETAILS}
    is_given = {name: np.isfinite(values[name]).any() for name in DEPTH_RANGES}
    return {name: each for name, each in values.items() if is_given.get(name, each.any())}


def checked_detail(name: str, given: Any, count: int = 1) -> Array:
    """One of `DETAILS` for so many sites, from one value or one for each."""
    try:
        values = np.broadcast_to(np.array(given, float), count)
    except (TypeError, ValueError):
        raise InputError("Give {name} as one number, or one for each site.", name=name) from None
    if name not in DEPTH_RANGES:
        if not np.isin(values, (0, 1)).all():
            raise InputError("Give vs30measured as True or False.")
        return values.astype(bool)
    low, high, unit = DEPTH_RANGES[name]
    if len(wrong := values[(values < low) | (values > high)]):
        words = {"name": name, "value": wrong[0], "low": low, "high": high, "unit": unit}
        raise InputError("{name} is {value:g}. Give {low:g} to {high:g} {unit}, or leave it blank.", **words)
    return values


def with_details(sites: Sites, given: Ground, models: Sequence[GroundMotionModel], progress: Progress) -> Sites:
    """Sites with the `DETAILS` of ``given``, where text names a field of their layer."""
    details = {}
    for name in DETAILS:
        value = getattr(given, name)
        if isinstance(value, str) and sites.layer is not None:
            with sites.layer.blamed():
                details[name] = checked_detail(name, _own(sites.layer, name, value), len(sites))
        else:
            details[name] = checked_detail(name, value, len(sites))
    ground = replace(sites.ground, **details)
    warn_of_details(ground, models, progress)
    if sites.layer is not None:
        for name in sorted(fields_told_apart(models) & set(DETAILS) - set(given_details(ground))):
            if (unused := sites.layer.find(name)) and not isinstance(getattr(given, name), str):
                progress.warn(
                    Message('The field "{field}" is not used. Choose it for {name}.', field=unused, name=name)
                )
    return replace(sites, ground=ground)


def _own(layer: Layer, name: str, field: str) -> Array:
    if name in DEPTH_RANGES:
        return layer.numbers(layer.require(field))
    texts = layer.texts(layer.require(field))
    flags = np.array([_MEASURED.get(text.strip().lower(), np.nan) for text in texts])
    for row in np.flatnonzero(np.isnan(flags))[:1]:
        words = {"row": row + 1, "value": texts[row], "name": field}
        raise InputError('Row {row} has "{value}" in "{name}". Give 1 for a measured Vs30, and else 0.', **words)
    return flags


def warn_of_details(ground: Ground, models: Sequence[GroundMotionModel], progress: Progress) -> None:
    """Of those that no model takes, and of a z1pt0 that looks like kilometres."""
    given = given_details(ground)
    for name in sorted(set(given) - fields_told_apart(models)):
        progress.warn(MinorWarning("{name} has no effect, as no ground-motion model in use takes it.", name=name))
    if "z1pt0" in given and 0 < np.nanmax(given["z1pt0"]) < 5:
        progress.warn(Message("z1pt0 is under 5 m everywhere. Check that it is in metres, and not kilometres."))


def on_few_depths(ground: Ground) -> Ground:
    """With basin depths rounded, if there are many."""
    for name in DEPTH_RANGES:
        depths = np.array(getattr(ground, name), float, ndmin=1)
        if len(np.unique(depths[np.isfinite(depths)])) > EXACT_DEPTHS:
            steps = np.round(np.log(np.maximum(depths, 1e-3)) / np.log(DEPTH_RATIO))
            ground = replace(ground, **{name: DEPTH_RATIO**steps})
    return ground
