"""The quadrat test and the K functions of a catalogue."""

from __future__ import annotations

from typing import Any

from ..catalog.observation import Selection
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..spatial.envelopes import Simulations
from ..spatial.pattern import Pattern, analyse_pattern
from .selecting import EVERYTHING, select_positions
from .windows import read_rate_map, study_window


def point_pattern(
    catalog: Any,
    window: Any = None,
    intensity: Any = None,
    *,
    across: int = 8,
    down: int = 8,
    rmax_km: float | None = None,
    simulations: Simulations | int = 99,
    selection: Selection = EVERYTHING,
    progress: Progress = LOGGED,
) -> Pattern:
    """Test epicentres for homogeneity by quadrat counts, and for clustering by Ripley's K.

    K(r) is the mean number of other events within r of an event, over the intensity: pi r^2 for a Poisson process.
    Edges are allowed for by the translation correction.

    Parameters
    ----------
    catalog : path, DataFrame or Catalog
        Only positions are needed, unless the selection asks for more.
    window : path or GeoDataFrame, optional
        Polygons in any CRS. By default, where the intensity has data, or else a rectangle around the events.
    intensity : path, Raster or a fitted rate, optional
        A rate map, up to a factor. It adds the inhomogeneous K, and a second quadrat test.
    across, down : int
        The columns and rows of quadrats that divide the window's bounding box.
    rmax_km : float, optional
        The greatest distance of a pair, up to 1,000 km. By default 200 km, or less in a small window.
    simulations : int or Simulations
        The Poisson patterns that make each envelope. With 0 there are none.
    selection : Selection
    progress : Progress

    Returns
    -------
    Pattern
        ``quadrats`` has ``chi2`` and ``p_value``, and each of ``envelopes`` has a global ``p_value``. ``to_frame()``
        gives the quadrats and ``plot()`` maps them; ``k_table()`` and ``plot_k()`` give the K functions.

    References
    ----------
    The definitions are those of ``quadrat.test``, ``Kest`` and ``Kinhom`` in the R package spatstat.

    Examples
    --------
    >>> pattern = sr.point_pattern(sr.load_sample().catalog[:500], across=4, down=4, simulations=19)
    >>> pattern.quadrats.p_value < 0.001, pattern.envelopes[0].p_value
    (True, 0.05)
    """
    events = select_positions(catalog, selection, progress)
    rates = None if intensity is None else read_rate_map(intensity, "{INTENSITY}")
    progress.stage(Message("Analysing the pattern"))
    window = study_window(events, rates, window, progress)
    return analyse_pattern(events, window, across, down, rmax_km, simulations, progress)
