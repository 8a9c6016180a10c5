"""From a catalogue of main shocks to point sources."""

from __future__ import annotations

from typing import Any

from ..catalog.observation import Selection
from ..core.progress import LOGGED, Progress
from ..geo.area import Area
from ..io.reading import optional_layer
from ..quality.short_records import USUAL_RETURN_PERIOD
from ..quality.under_recording import warn_of_early_mc
from ..sources.building import DEFAULTS, MAX_SOURCE_PIXELS, BuiltSources, SourceSettings, build_sources
from .selecting import EVERYTHING, events_for, for_binning, select_for_rates

USUAL_PIXELS = 100_000


def source_model(
    catalog: Any,
    subduction: Any = None,
    *,
    settings: SourceSettings = DEFAULTS,
    selection: Selection = EVERYTHING,
    extent: Any = None,
    pixel_size: float | None = None,
    crs: Any = None,
    progress: Progress = LOGGED,
) -> BuiltSources:
    """Make gridded sources for hazard from a catalogue of main shocks.

    This selects the events, lays a grid over them, calls `build_sources`, which describes the method, and warns if
    early years were under-recorded. A short catalogue knows nothing of a locked fault: add those with `read_faults`.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        Main shocks only.
    subduction : path or GeoDataFrame, optional
        Trench lines, in any CRS. Without them there are no interface sources.
    settings : SourceSettings
    selection : Selection
        Filters, and the outages that do not count as time observed.
    extent : tuple or Extent, optional
        West, east, south, north; by default, around the events. It should reach hundreds of km beyond the sites.
    pixel_size : float, optional
        The spacing of the sources, in the units of ``crs``.
    crs : str, int or pyproj.CRS, optional
        That of the grid; longitude and latitude by default.
    progress : Progress

    Returns
    -------
    BuiltSources
        ``sources``, the ``mc`` that was used, the count of ``events`` from there up by regime, ``to_frame()`` and
        ``plot()``.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> main_shocks = sample.catalog[sr.decluster(sample.catalog).mainshock]
    >>> built = sr.source_model(main_shocks, sample.subduction, pixel_size=0.5)
    >>> [regime.label for regime in built.events]
    ['crust', 'interface', 'slab']
    """
    area = Area.of(extent, pixel_size, crs)
    everything = for_binning(events_for(catalog, selection, progress), progress)
    events, observation = select_for_rates(
        everything, selection, progress, from_mc=True, asked_years=USUAL_RETURN_PERIOD
    )
    grid = area.grid(area.extent_for(events.lon, events.lat), USUAL_PIXELS, progress, MAX_SOURCE_PIXELS)
    trenches = optional_layer(subduction, "{SUBDUCTION}")
    trench_lines = None if trenches is None else trenches.shapes(progress)

    built = build_sources(events, observation.years, grid, trench_lines, settings, progress)
    on_grid = events[grid.pixel_of(events.lon, events.lat) >= 0]
    warn_of_early_mc(on_grid, observation, built.mc, progress)
    return built
