"""Which sites lie behind the volcanic arc, where waves from the slab and the interface fade sooner."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.effects import MinorWarning
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..geo.raster import Raster
from ..geo.volcanic_front import VolcanicFront
from ..ground_motion.base import GroundMotionModel
from ..ground_motion.scenario import Scenario
from ..io.rasters import as_raster
from ..tables.layer import Layer

MAPPED = (Raster, VolcanicFront)
WORDS = {
    **dict.fromkeys(("1", "1.0", "true", "t", "yes", "y", "ya", "backarc"), True),
    **dict.fromkeys(("0", "0.0", "false", "f", "no", "n", "tidak", "forearc"), False),
}


def tell_backarc_apart(models: Iterable[GroundMotionModel]) -> bool:
    """Whether any of some models has a term for it."""
    return any(model.tells_apart(Scenario.of(7, 200, 50), Scenario.of(7, 200, 50, backarc=1)) for model in models)


def checked_backarc(given: Any) -> Any:
    """A volcanic front, a raster of 0 and 1, or booleans."""
    if isinstance(given, VolcanicFront):
        return given
    if isinstance(given, (Raster, str, os.PathLike)):
        raster = as_raster(given, "{BACKARC_RASTER:backarc}", bands=1)
        values = raster.values[0]
        wrong = values[(values != 0) & (values != 1) & ~np.isnan(values)]
        if len(wrong):
            raise InputError(
                "{BACKARC_RASTER:backarc} holds {value:g}. Give 1 behind the arc, and 0 or no data elsewhere.",
                value=wrong[0],
            )
        return raster
    flags = np.asarray(given)
    if flags.dtype.kind not in "biuf" or not np.isin(flags, (0, 1)).all():
        raise InputError("Give backarc as True or False, a raster, or the result of volcanic_front.")
    return flags.astype(bool) if flags.ndim else bool(flags)


def backarc_at(backarc: Any, lon: Array, lat: Array) -> Any:
    """From what `checked_backarc` gives. Where a raster has no data, a site is fore-arc."""
    if isinstance(backarc, VolcanicFront):
        return backarc.behind(lon, lat)
    if isinstance(backarc, Raster):
        return backarc.sample(lon, lat)[0] == 1
    return backarc


def has_backarc(backarc: Any) -> bool:
    """Whether some site may be behind the arc."""
    return isinstance(backarc, MAPPED) or bool(np.any(backarc))


def warn_of_idle_backarc(backarc: Any, models: Iterable[GroundMotionModel], progress: Progress) -> None:
    """Say so if back-arc sites were given to models that have no term for them."""
    if has_backarc(backarc) and not tell_backarc_apart(models):
        progress.warn(MinorWarning("The back-arc has no effect, as no ground-motion model in use has a term for it."))


def warn_of_no_cover(backarc: Any, lon: Array, lat: Array, progress: Progress) -> None:
    """A raster with no data at any site is most likely of another place."""
    if isinstance(backarc, Raster) and np.isnan(backarc.sample(lon, lat)[0]).all():
        progress.warn(Message("{BACKARC_RASTER:backarc} has no data here, so every site is fore-arc."))


def own_backarc(layer: Layer, field: str, usual: Array) -> Array:
    """The sites' own field. Where it is blank, ``usual`` stands in."""
    flags = np.array(usual, dtype=bool)
    for row, text in enumerate(layer.texts(layer.require(field))):
        word = text.strip().lower().replace("-arc", "arc")
        if word in WORDS:
            flags[row] = WORDS[word]
        elif word:
            raise InputError(
                'Row {row} has "{value}" in "{name}". Give 1 behind the arc, and 0 elsewhere.',
                row=row + 1,
                value=text,
                name=field,
            )
    return flags
