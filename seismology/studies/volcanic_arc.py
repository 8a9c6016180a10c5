"""The back-arc, from trenches and volcanoes."""

from __future__ import annotations

from typing import Any

from ..core.errors import InputError
from ..core.progress import LOGGED, Progress
from ..geo.volcanic_front import VolcanicFront
from .geology import geology_shapes, read_geology


def volcanic_front(subduction: Any, volcanoes: Any, *, progress: Progress = LOGGED) -> VolcanicFront:
    """Find the volcanic front, which parts the fore-arc from the back-arc.

    The front follows the volcanoes nearest each trench, among those 50 to 500 km from it. A site is back-arc if it
    lies on their side of its nearest trench, and farther from it than the front. Past the ends of a trench, and where
    there is no volcano within 300 km along it, sites are fore-arc.

    Parameters
    ----------
    subduction : path or GeoDataFrame
        Trench lines in any CRS, drawn either way.
    volcanoes : path, GeoDataFrame or DataFrame
        Points, or a table with longitude and latitude.
    progress : Progress

    Returns
    -------
    VolcanicFront
        ``behind(lon, lat)`` is True in the back-arc. The hazard functions take it as ``backarc``.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> front = sr.volcanic_front(sample.subduction, sample.volcanoes)
    >>> front.behind([99.5, 102], [-1.5, 0.5]).tolist()
    [False, True]
    """
    if subduction is None or volcanoes is None:
        raise InputError("The volcanic front needs both {SUBDUCTION} and {VOLCANOES}. Give both, or neither.")
    shapes = geology_shapes(read_geology(None, subduction, volcanoes, progress), progress)
    return VolcanicFront.of(shapes["subduction"], shapes["volcano"], progress)


def chosen_backarc(raster: Any, subduction: Any, volcanoes: Any, progress: Progress) -> Any:
    """The ``backarc`` of a hazard function, from the parameters of a dialog or a command."""
    if subduction is None and volcanoes is None:
        return False if raster is None else raster
    if raster is not None:
        raise InputError("Give {BACKARC_RASTER}, or {SUBDUCTION} and {VOLCANOES}, and not both.")
    return volcanic_front(subduction, volcanoes, progress=progress)
