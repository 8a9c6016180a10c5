"""The fits behind the three maps."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...seismology.catalog.declustering.clusters import decluster
from ...seismology.catalog.events import Catalog
from ...seismology.catalog.observation import Observation, Selection
from ...seismology.core.errors import InputError
from ...seismology.core.times import TIME
from ...seismology.geo.cells import rectangles
from ...seismology.geo.covariates import distance_raster
from ...seismology.geo.extent import Extent
from ...seismology.geo.raster import RasterGrid
from ...seismology.geo.shapes import Shapes
from ...seismology.hazard.curves import HazardModel
from ...seismology.hazard.maps import HazardMap
from ...seismology.io.source_layers import with_faults
from ...seismology.quality.audit import Audit, audit
from ...seismology.quality.under_recording import complete_since, warn_of_early_mc
from ...seismology.recurrence.completeness import McMethod
from ...seismology.recurrence.gutenberg_richter import (
    OK,
    TRUSTED_MC_EVENTS,
    Method,
    Recurrence,
    Settings,
    fit_recurrence,
)
from ...seismology.recurrence.zones import ZoneRecurrence
from ...seismology.sources.building import BuiltSources, SourceSettings, build_sources
from ...seismology.spatial.window import MAX_WINDOW_PIXELS, Window
from ...seismology.tables.zones import Zones
from ..inputs.hazard import hazard_settings, return_periods
from ..inputs.layers import layer
from ..inputs.sources import fault_settings
from ..job import Job
from ..legacy import read_events, read_extent, read_geology, read_grid, read_selection
from .rates import Rates, analyse_rates

MAP_PIXELS, CELLS, SOURCE_PIXELS = 90_000, 400, 200_000
SOURCE_MARGIN_KM = 500.0
SHORTEST_YEARS = 10.0
"""The observation is not cut to less than this, or to under `TRUSTED_MC_EVENTS` events, unless the user asks."""
HORIZONS = [1.0, 5.0, 10.0, 20.0]


@dataclass(frozen=True)
class Analysis:
    """``mc`` is that of the whole extent. ``hazard`` is not yet worked out."""

    extent: Extent
    audit: Audit
    observation: Observation
    geology: dict[str, Shapes]
    mc: float
    recurrence: ZoneRecurrence
    rates: Rates
    built: BuiltSources
    hazard: HazardMap


def analyse(job: Job) -> Analysis:
    years = return_periods(job)
    hazard_settings(job)  # so that a mistake in them shows before the long work
    checked, catalog, observation = _audited(job)
    extent, geology = read_extent(job, catalog), read_geology(job)
    grid = read_grid(job, extent, MAP_PIXELS, MAX_WINDOW_PIXELS)
    if not job.given("START"):
        observation = _well_recorded(job, catalog, observation, extent)
    earlier, catalog = catalog[catalog.time < observation.start], catalog[catalog.time >= observation.start]
    local = catalog[extent.contains(catalog.lon, catalog.lat)]
    whole = _whole(job, local, observation)
    if whole.status[0] != OK:
        raise InputError(
            f"The extent holds {len(local):,} events, which gives no fit ({whole.status[0]}): it takes "
            f"{whole.settings.min_events} from Mc up. Use a larger extent or a longer catalogue, or set MC."
        )
    mc = float(whole.mc[0])
    job.info(f"{len(local):,} events lie in the extent, and they are complete from M {mc:g}.")
    warn_of_early_mc(local, observation, mc, job.progress)
    complete = local[whole.bins.index(local.mag) >= whole.bins.first_from(mc)]
    pooled = Settings(Method.HIERARCHICAL, McMethod.FIXED, mc, target_mag=job.number("TARGET_MAG"))
    recurrence = _recurrence(job, catalog, observation, extent, pooled, min(CELLS, len(complete) // 5))
    covariates = distance_raster(geology, grid, job.progress.part(0.1, 0.12)) if geology else None
    window = Window.plain(grid) if covariates is None else Window.of(covariates)
    around = catalog[whole.bins.index(catalog.mag) >= whole.bins.first_from(whole.nearly_complete())]
    rates = analyse_rates(around, observation, window, len(complete), job.progress.part(0.12, 0.22))
    built = _sources(job, catalog, earlier, observation, extent, geology)
    lines = layer(job, "FAULTS"), layer(job, "SUBDUCTION")
    points, faults = with_faults(built.sources, *lines, fault_settings(job), job.progress, rates_needed=False)
    hazard = HazardMap(
        HazardModel(points, hazard_settings(job), faults),
        grid,
        years,
        job.number("VS30"),
        job.text("SCHEDULER"),
    )
    return Analysis(extent, checked, observation, geology, mc, recurrence, rates, built, hazard)


def _audited(job: Job) -> tuple[Audit, Catalog, Observation]:
    """Outages are sought among all the events, before the filters thin them out, unless GAPS gives them."""
    events, selection = read_events(job), read_selection(job)
    with events.layer.blamed():
        everything, span = Selection(selection.start, selection.end, gaps=selection.gaps).apply(events.catalog)
    checked = audit(everything, span, events.mag_types(everything), progress=job.progress.part(0, 0.05))
    if not job.given("GAPS"):
        selection = replace(selection, gaps=checked.outages)
    if len(selection.gaps):
        job.info("Every rate uses the time really observed, without the outages.")
    return checked, *events.for_binning().select(selection, from_mc=True)


def _whole(job: Job, local: Catalog, observation: Observation) -> Recurrence:
    mc = job.optional("MC")
    settings = Settings(mc_method=McMethod.AUTOMATIC if mc is None else McMethod.FIXED, mc=mc)
    return fit_recurrence(local.mag, observation.years, None, settings, job.progress.quiet())


def _well_recorded(job: Job, catalog: Catalog, observation: Observation, extent: Extent) -> Observation:
    """Start where the extent is complete at its Mc. A later start can lower Mc, so that is checked in turn."""
    local, later = catalog[extent.contains(catalog.lon, catalog.lat)], observation
    whole = _whole(job, local, later)
    while (since := complete_since(local, later, whole.mc[0])) is not None and since > later.start:
        local, shorter = local[local.time >= since], replace(later, start=since.astype(TIME))
        whole = _whole(job, local, shorter)
        if shorter.years < SHORTEST_YEARS or whole.status[0] != OK or whole.n[0] < TRUSTED_MC_EVENTS:
            return observation
        later = shorter
    early = (catalog.time < later.start) & extent.contains(catalog.lon, catalog.lat)
    if early.any():
        job.warn(
            f"Events from Mc up are under-recorded early on, so the observation is {later}. That leaves out "
            f"{early.sum():,} events in the extent, up to M {catalog.mag[early].max():.1f}. To keep them, set START "
            "and a higher MC."
        )
    return later


def _recurrence(
    job: Job, catalog: Catalog, observation: Observation, extent: Extent, settings: Settings, cells: int
) -> ZoneRecurrence:
    size = job.optional("CELL_SIZE")
    size = extent.nice_size(cells) if size is None else size
    zones = Zones.of(rectangles(extent, size, size), catalog.lon, catalog.lat, job.progress.part(0.05, 0.07))
    fit = fit_recurrence(catalog.mag, observation.years, zones.members, settings, job.progress.part(0.07, 0.1))
    return ZoneRecurrence(zones, fit, catalog.mag, observation, catalog.simulated, HORIZONS)


def _sources(
    job: Job, catalog: Catalog, earlier: Catalog, observation: Observation, extent: Extent, geology: dict[str, Shapes]
) -> BuiltSources:
    main = catalog[decluster(catalog, progress=job.progress.part(0.22, 0.23)).mainshock]
    job.info(f"Hazard rests on the {len(main):,} main shocks that Gardner-Knopoff declustering leaves.")
    around = extent.grown(job.optional("MAX_DISTANCE") or SOURCE_MARGIN_KM, 0.1)
    grid = RasterGrid.covering(around, max(0.1, around.nice_size(SOURCE_PIXELS)))
    near, far = (box.contains(catalog.lon, catalog.lat) for box in (extent.grown(50, 0.1), around))
    if job.given("EXTENT") and not np.any(far & ~near):
        job.warn(
            "The catalogue has no events beyond the extent. If it was cut there, shaking near the edges is too low."
        )
    settings = SourceSettings(mc=job.optional("MC"), mmax=job.optional("MMAX"))
    built = build_sources(
        main, observation.years, grid, geology.get("subduction"), settings, job.progress.part(0.23, 0.4), earlier
    )
    warn_of_early_mc(main[around.contains(main.lon, main.lat)], observation, built.mc, job.progress)
    return built
