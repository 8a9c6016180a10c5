"""From a catalogue of main shocks to point sources."""

from __future__ import annotations

from typing import Any

from ..catalog.checks import check_events
from ..catalog.events import Catalog
from ..catalog.from_table import as_catalog
from ..catalog.observation import Observation, Selection
from ..catalog.regimes import Regime
from ..core.checks import check_choice, check_kind, check_positive
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.area import Area
from ..geo.raster import RasterGrid
from ..io.stable_regions import read_tectonic_regions
from ..io.trench_lines import read_trenches
from ..quality.coverage import box_around
from ..quality.short_records import USUAL_RETURN_PERIOD
from ..quality.suspects import SuspectUse, suspects_of, without_suspects
from ..sources.building import BuiltSources
from ..sources.gridded.lattice import cells_over
from ..sources.gridded.placing import sources_on
from ..sources.gridded.seismicity import fit_seismicity
from ..sources.gridded.settings import DEFAULTS, SourceSettings
from .selecting import EVERYTHING, events_for, for_binning, select_for_rates, with_outages

MAX_SOURCE_PIXELS = 600_000
USUAL_PIXELS = 100_000
SOURCE_MARGIN_KM = 500.0


def source_model(
    catalog: Any,
    subduction: Any = None,
    *,
    tectonic_regions: Any = None,
    find_outages: bool = True,
    suspects: Any = "leave out",
    settings: SourceSettings = DEFAULTS,
    selection: Selection = EVERYTHING,
    extent: Any = None,
    pixel_size: float | None = None,
    crs: Any = None,
    progress: Progress = LOGGED,
) -> BuiltSources:
    """Make gridded sources for hazard from a catalogue of main shocks.

    This selects the events, and gives them to `build_sources`, which describes the method. The result is that of
    `risk_maps`. A short catalogue knows nothing of a locked fault: add those with `read_faults`.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        Main shocks only.
    subduction : path or GeoDataFrame, optional
        Trench lines or plate boundaries, in any CRS. Without them there are no interface sources.
    tectonic_regions : path or GeoDataFrame, optional
        Polygons with a field ``region``. The crust is stable where that says so.
    find_outages : bool
        Whether to leave out the catalogue's long silences, where ``selection`` gives none.
    suspects : str
        "leave out" or "keep" the events that `find_suspects` takes for false. `decluster_catalog` marks them.
    settings : SourceSettings
    selection : Selection
        Filters, and the outages that do not count as time observed.
    extent : tuple or Extent, optional
        West, east, south, north; by default, 500 km beyond the events. It should reach that far beyond the sites.
        All events count, inside it or not.
    pixel_size : float, optional
        The spacing of the sources, in the units of ``crs``; 0.1 degrees by default.
    crs : str, int or pyproj.CRS, optional
        That of the grid; longitude and latitude by default.
    progress : Progress

    Returns
    -------
    BuiltSources
        ``sources``, the ``mc`` that was used, the count of ``events`` that set the rates by regime, ``to_frame()`` and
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
    use = check_choice(suspects, SuspectUse, "{SUSPECTS}")
    given = events_for(catalog, selection, progress)
    progress.stage(Message("Building the sources"))
    everything = for_binning(given, progress)
    if find_outages:
        selection = with_outages(everything, selection, progress)
    progress.check()
    events, observation = select_for_rates(
        everything, selection, progress, from_mc=True, asked_years=USUAL_RETURN_PERIOD
    )
    events = without_suspects(suspects_of(given, progress).among(events), use, progress)
    grid = _grid(area, events, progress)
    return build_sources(events, observation, grid, subduction, settings, progress, tectonic_regions=tectonic_regions)


def _grid(area: Area, events: Catalog, progress: Progress) -> RasterGrid:
    if area.extent is None:
        extent = box_around(events).grown(SOURCE_MARGIN_KM, step=0.5).in_projection(area.projection)
    else:
        extent = area.extent_for(events.lon, events.lat)
    if area.pixel_size is None and area.projection.geographic:
        return cells_over(extent, MAX_SOURCE_PIXELS)
    return area.grid(extent, USUAL_PIXELS, progress, MAX_SOURCE_PIXELS)


def build_sources(
    catalog: Catalog,
    years: float | Observation,
    grid: RasterGrid,
    trench_lines: Any = None,
    settings: SourceSettings = DEFAULTS,
    progress: Progress = LOGGED,
    earlier: Catalog | None = None,
    *,
    tectonic_regions: Any = None,
) -> BuiltSources:
    """Smooth a catalogue into point sources for the crust, the subduction interface and the slab.

    Each event counts for as long as its place has recorded earthquakes of its size, and is shared among the regimes by
    its depth and its place beside a trench. Rates and b are fitted to the whole catalogue, on a lattice fixed to the
    Earth, so they do not depend on the grid. From M 7.5 up, ruptures of an interface lie along its trench, at the rate
    of the catalogue or of the plates' convergence, whichever is higher.

    Parameters
    ----------
    catalog : Catalog or GeoDataFrame
        Main shocks only, because hazard treats events as Poisson. Those deeper than 300 km are left out.
    years : float or Observation
        The time for which they were observed. With an `Observation`, completeness may change through it.
    grid : RasterGrid
        The sources lie at its pixel centres. It should reach some hundreds of km beyond the sites.
    trench_lines : path, GeoDataFrame or Shapes, optional
        Trenches, in any CRS and drawn either way, or plate boundaries whose ``boundary`` is SUB at trenches. The fields
        ``dip_dir`` and ``convergence_mm`` are read. Without trenches there are no interface sources.
    settings : SourceSettings
    progress : Progress
    earlier : Catalog or GeoDataFrame, optional
        Events from before the observation. They add to no rate, but can raise Mmax.
    tectonic_regions : path or GeoDataFrame, optional
        Polygons with a field ``region``. The crust is stable where that says so.

    Returns
    -------
    BuiltSources
        ``sources``, the usual ``mc``, the count of ``events`` that set the rates by regime, and ``to_frame()``.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> main_shocks = sample.catalog[sr.decluster(sample.catalog).mainshock]
    >>> grid = sr.RasterGrid.covering(sr.Extent(94, 106, -7, 6), 0.5)
    >>> built = sr.build_sources(main_shocks, 20, grid, sample.subduction)
    >>> sorted(set(built.to_frame().regime))
    ['crust', 'interface', 'slab']
    """
    if not isinstance(catalog, Catalog):
        catalog = as_catalog(catalog, progress)
    if earlier is not None:
        earlier = as_catalog(earlier, progress, required=("mag",))
    is_timed = isinstance(years, Observation)
    check_events(catalog, timed=is_timed)
    check_positive(years.years if isinstance(years, Observation) else years, "years")
    check_kind(settings, SourceSettings)
    if not isinstance(grid, RasterGrid):
        raise InputError("The grid is not a RasterGrid. Make one with RasterGrid.covering.")
    regions = read_tectonic_regions(tectonic_regions, progress)
    trenches = read_trenches(trench_lines, catalog, progress)
    fit = fit_seismicity(catalog, years, trenches, settings, progress.part(0, 0.5), earlier)
    sources = sources_on(fit, grid, regions, progress.part(0.5, 1))
    if trench_lines is not None and not (sources.regime == Regime.INTERFACE).any():
        progress.warn(
            Message(
                "No trench near the grid has events on its interface or a convergence_mm, so there are no interface "
                "sources. Check {SUBDUCTION:trench_lines}."
            )
        )
    return BuiltSources(sources, fit, grid)
