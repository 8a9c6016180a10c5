"""The fits behind the three maps."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.effects import LocalWarning
from ...core.messages import Message
from ...core.progress import Progress
from ...geo.towns import Towns
from ...hazard.curves import HazardModel
from ...hazard.map_result import HazardRaster, in_memory, work_out
from ...hazard.map_spread import MapSpread, map_spread
from ...hazard.maps import HazardMap
from ...io.reading import geology_layer
from ...io.source_layers import with_faults
from ...io.stable_regions import read_tectonic_regions
from ...quality.detection import Detection
from ...recurrence.zones import ZoneRecurrence
from ...risk.annual import AnnualRisk
from ...sources.building import BuiltSources
from ...sources.checks.verdict import SourceChecks, check_sources
from ...sources.gridded.lattice import cells_over
from ...sources.gridded.regions import TectonicRegions
from ...spatial.window import MAX_WINDOW_PIXELS
from ...tables.credits import credits_of
from ...tables.layer import Layer
from ..extents import extent_for
from ..geology import geology_shapes
from ..source_model import MAX_SOURCE_PIXELS, SOURCE_MARGIN_KM, build_sources
from .cells import recurrence_in_cells
from .districts import Districts, place_districts
from .nearby import Nearby, nearby_recurrence
from .rates import Rates, analyse_rates
from .record import Record, audited, record_of
from .settings import MapSettings
from .source_lines import lines_that_are_sources
from .towns import TownShaking, towns_on_map

MAP_PIXELS = 90_000


@dataclass(frozen=True)
class Analysis:
    """``detection`` has the events from Mc up.

    ``geology`` has the layers that were given, by kind, and ``credits`` what their licences ask for.
    """

    record: Record
    detection: Detection
    geology: Mapping[str, Layer]
    recurrence: ZoneRecurrence
    rates: Rates
    nearby: Nearby
    built: BuiltSources
    hazard: HazardRaster
    checks: SourceChecks
    spread: MapSpread
    credits: list[str]
    town_shaking: TownShaking
    districts: Districts | None = None

    @property
    def towns(self) -> Towns:
        """Those on the map: the given ones, or else on real data the bundled ones. They carry their own credit."""
        return self.town_shaking.towns

    @property
    def deaths(self) -> AnnualRisk | None:
        """None unless districts were given with their people."""
        return None if self.districts is None else self.districts.risk

    @cached_property
    def source_lines(self) -> dict[str, Array]:
        """For each row of the "fault" and "subduction" layers, whether it is a source of the hazard map."""
        return lines_that_are_sources(self.geology, self.hazard.plan.model.faults, self.built)

    @property
    def simulated(self) -> bool:
        return self.record.events.simulated


def analyse(
    catalog: Any, geology: Mapping[str, Layer], tectonic_regions: Any, settings: MapSettings, progress: Progress
) -> Analysis:
    region_layer = geology_layer(tectonic_regions, "{TECTONIC_REGIONS}", progress)
    regions = read_tectonic_regions(region_layer, progress)
    found, events, observation = audited(catalog, settings, progress.part(0, 0.05))
    extent = extent_for(settings.area, events, progress, SOURCE_MARGIN_KM)
    shapes = geology_shapes(geology, progress)
    grid = settings.area.grid(extent, MAP_PIXELS, progress, MAX_WINDOW_PIXELS)
    aside = progress.aside()
    towns = towns_on_map(settings.towns, events.simulated, grid.extent, aside)
    placed = place_districts(settings, grid.extent, aside.part(0.05, 0.05))
    record = record_of(found, events, observation, extent, settings, aside.part(0.05, 0.06))

    progress.stage(Message("Fitting recurrence"))
    detection = record.detection(record.mc, aside)
    recurrence = recurrence_in_cells(record, detection, settings, aside.part(0.06, 0.1))
    progress.stage(Message("Smoothing the rate of earthquakes"))
    rates = analyse_rates(record, detection, grid, shapes, aside.part(0.1, 0.22))
    nearby = nearby_recurrence(record, detection, rates.pattern, grid, settings.target_mag, aside.part(0.22, 0.25))
    progress.stage(Message("Building the sources"))
    built = _sources(record, geology.get("subduction"), regions, settings, progress.part(0.25, 0.45))
    lines = geology.get("fault"), geology.get("subduction")
    points, faults = with_faults(built.sources, *lines, settings.faults, progress.part(0.45, 0.45), rates_needed=False)
    model = HazardModel(points, settings.hazard, faults)
    plan = HazardMap(model, grid, settings.return_periods, settings.vs30, settings.scheduler)
    checks = check_sources(built, model, extent=extent, progress=progress.part(0.45, 0.45))
    hazard = work_out(plan, in_memory, progress.part(0.45, 0.85))
    progress.stage(Message("Working out the map's uncertainty"))
    spread = map_spread(hazard, progress.part(0.85, 0.92))
    districts = None
    if placed is not None:
        progress.stage(Message("Working out expected deaths"))
        districts = Districts.of(hazard, settings.vs30_for_deaths, placed, aside.part(0.92, 1))
    credits = credits_of(filter(None, [*geology.values(), region_layer]))
    shaking = TownShaking.of(hazard, towns)
    return Analysis(
        record,
        detection,
        geology,
        recurrence,
        rates,
        nearby,
        built,
        hazard,
        checks,
        spread,
        credits,
        shaking,
        districts,
    )


def _sources(
    record: Record,
    trenches: Layer | None,
    regions: TectonicRegions | None,
    settings: MapSettings,
    progress: Progress,
) -> BuiltSources:
    """They are fitted to all the events, wherever the map lies."""
    events, main_shocks, extent = record.events, record.main_shocks, record.extent
    progress.info(
        Message(
            "Hazard rests on the {count:,} main shocks that Gardner-Knopoff declustering leaves.",
            count=len(main_shocks),
        )
    )
    reach = extent.grown(settings.hazard.max_distance_km or SOURCE_MARGIN_KM, step=0.1)
    is_near = extent.grown(50, step=0.1).contains(events.lon, events.lat)
    if settings.area.extent is not None and not np.any(reach.contains(events.lon, events.lat) & ~is_near):
        progress.warn(
            LocalWarning(
                "The catalogue has no events beyond the extent. If it was cut there, shaking near the edges is too low."
            )
        )
    grid = cells_over(reach, MAX_SOURCE_PIXELS)
    return build_sources(
        main_shocks, record.observation, grid, trenches, settings.sources, progress, tectonic_regions=regions
    )
