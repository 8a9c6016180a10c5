"""The main job as one call, and its result."""

from __future__ import annotations

import numbers
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...catalog.observation import Observation, Selection
from ...core.brief import Brief
from ...core.errors import InputError
from ...core.input_files import InputFile
from ...core.messages import Assumption, shown
from ...core.progress import LOGGED, Progress, check_progress
from ...figures.raster_map import RasterMap
from ...geo.area import Area
from ...hazard.ground import ROCK_VS30
from ...hazard.settings import DEFAULTS, HazardSettings
from ...io.fault_defaults import USUAL_FAULTS, DipSide, FaultSettings
from ...io.rasters import as_raster
from ...io.reading import read_layer
from ...io.staging import staged
from ...io.towns import read_towns
from ...reports.run import Run
from ...risk.people import Population
from ...sources.gridded.settings import USUAL_COUPLING, SourceSettings
from ...tables.layer import Layer
from ..geology import read_geology
from ..merging import listed, merge_catalogs
from ..population import USUAL_FIELDS, read_population
from ..selecting import EVERYTHING
from .analysis import Analysis, analyse
from .folder import save_folder
from .pictures import drawings
from .settings import MapSettings


@dataclass(frozen=True, repr=False)
class RiskMaps(Brief):
    """The three maps. ``analysis`` holds the fits behind them, and ``input_files`` what `write` must not replace."""

    analysis: Analysis
    run: Run
    input_files: tuple[Path, ...]

    def _headline(self) -> dict[str, object]:
        figures = {"mc": self.mc, "years": self.observation.years, "max_g": self.max_g}
        return {**figures, "warnings": len(self.warnings)}

    @cached_property
    def recurrence(self) -> Any:
        """A GeoDataFrame of cells, with the Gutenberg-Richter fit in each."""
        return self.analysis.recurrence.to_frame()

    @property
    def return_period(self) -> RasterMap:
        """The mean years between earthquakes of the target magnitude and up, within a radius that its title gives."""
        return self.analysis.nearby.raster

    @property
    def intensity(self) -> RasterMap:
        """Earthquakes a year per 10,000 km2, from `mc` up."""
        return self.analysis.rates.raster

    @property
    def hazard(self) -> RasterMap:
        """Ground motion in g, with a band for each intensity measure and return period."""
        return self.analysis.hazard.motions

    @cached_property
    def districts(self) -> Any:
        """A GeoDataFrame of the districts with their shaking and any expected deaths, or None if none were given."""
        return None if self.analysis.districts is None else self.analysis.districts.to_frame()

    @cached_property
    def towns(self) -> Any:
        """A GeoDataFrame of the towns on the map with their shaking, those most at risk first."""
        return self.analysis.town_shaking.to_frame()

    @property
    def warnings(self) -> list[str]:
        """Everything that makes the maps doubtful."""
        return [shown(message) for message in self.run.log.warnings]

    @property
    def mc(self) -> float:
        """The magnitude of completeness in the extent."""
        return self.analysis.record.mc

    @property
    def observation(self) -> Observation:
        return self.analysis.record.observation

    @property
    def max_g(self) -> float:
        """The highest value of the hazard map's first band."""
        return float(np.nanmax(self.hazard.values[0]))

    def to_frame(self) -> Any:
        """A DataFrame with a row for each pixel: its place, its rate and its ground motions."""
        return self.intensity.to_frame().join(self.hazard.to_frame()[list(self.hazard.names)])

    def plot(self, name: str = "hazard") -> Any:
        """One of the pictures that `write` saves, such as "hazard", "intensity", "recurrence" or "b_value"."""
        known = drawings(self.analysis)
        if name not in known:
            raise InputError('There is no map "{name}". Choose among {known}.', name=name, known=", ".join(known))
        return known[name]()

    def write(self, folder: str | os.PathLike[str], progress: Progress = LOGGED) -> None:
        """Write the maps with their QGIS styles, their pictures and report.html. If that fails, none is written."""
        check_progress(progress)
        with staged() as staging:
            for path in self.input_files:
                staging.protect(str(path))
            save_folder(self.analysis, Path(folder), staging, self.run, progress)


def risk_maps(
    catalog: Any,
    *,
    other_catalogs: Any = None,
    faults: Any = None,
    subduction: Any = None,
    volcanoes: Any = None,
    tectonic_regions: Any = None,
    cities: Any = None,
    city_name_field: str | None = None,
    city_population_field: str | None = None,
    districts: Any = None,
    population_field: str | None = None,
    country: str | None = None,
    district_vs30: float | None = None,
    extent: Any = None,
    pixel_size: float | None = None,
    crs: Any = None,
    selection: Selection = EVERYTHING,
    find_outages: bool = True,
    suspects: Any = "leave out",
    mc: float | None = None,
    mmax: float | None = None,
    coupling: float = USUAL_COUPLING,
    target_mag: float = 6.0,
    cell_size: float | None = None,
    return_periods: Sequence[float] = (475, 2475),
    vs30: Any = ROCK_VS30,
    settings: HazardSettings = DEFAULTS,
    fault_settings: FaultSettings = USUAL_FAULTS,
    scheduler: str = "",
    progress: Progress = LOGGED,
) -> RiskMaps:
    """Map how often large earthquakes recur, where earthquakes happen, and how hard the ground shakes.

    The catalogue is audited, and its outages and false events left out. Then come a Gutenberg-Richter fit in cells,
    smoothed seismicity, and probabilistic hazard from the declustered events and any faults with rates. The hazard map
    is a screening estimate, and does not replace the map of a building code. `gutenberg_richter`, `smooth_seismicity`,
    `build_sources` and `HazardMap` give the methods and their references.

    Parameters
    ----------
    catalog : path, DataFrame, GeoDataFrame or Catalog
        Give it whole even for a small extent, because earthquakes outside the extent shake it too.
    other_catalogs : list of the same, optional
        Less trusted ones, which `merge_catalogs` joins to it first.
    faults, subduction, volcanoes : path or GeoDataFrame, optional
        In any CRS. Lines with slip rates become hazard sources; `read_faults` lists their columns. ``subduction``
        may be a layer of plate boundaries, as in `build_sources`.
    tectonic_regions : path or GeoDataFrame, optional
        Polygons with a field ``region``. The crust is stable where that says so.
    cities : path, DataFrame or GeoDataFrame, optional
        Points, or a table with longitude and latitude, to label and rank. By default the world's main towns, from
        GeoNames; simulated events get none.
    city_name_field, city_population_field : str, optional
        Found by name by default. Towns need no population.
    districts : path or GeoDataFrame, optional
        Polygons, which are drawn and ranked by shaking. With their people, they get the deaths of `annual_risk` too.
    population_field, country : str, optional
        As in `annual_risk`.
    district_vs30 : float, optional
        For the deaths alone, in m/s. By default it is ``vs30``, but 260 where that is the reference rock of 760.
    extent : west, east, south and north; or Extent or GeoDataFrame, optional
        Around the events by default. Across 180 degrees, let east go on past it.
    pixel_size, cell_size : float, optional
        Of the rasters and of the recurrence cells, in the units of ``crs``. Round sizes by default.
    crs : str, int or pyproj.CRS, optional
        That of the maps; longitude and latitude by default.
    selection : Selection
        Filters on time, magnitude and depth, and known outages.
    find_outages : bool
        Whether to leave out the outages that the audit finds, where ``selection`` gives none.
    suspects : str
        "leave out" or "keep" the events that `find_suspects` takes for false.
    mc : float, optional
        The magnitude of completeness. By default it is found from the events.
    mmax : float, optional
        The largest magnitude of the gridded sources. By default it goes by regime.
    coupling : float
        The share of a trench's ``convergence_mm`` that its earthquakes release at the least.
    target_mag : float
        The magnitude whose return period is mapped.
    return_periods : sequence of float
        Of the hazard map, in years.
    vs30 : float, path or Raster
        Of the ground, in m/s. The hazard map has no data where a raster has none.
    settings : HazardSettings
        The intensity measures, ground-motion models and aftershocks.
    fault_settings : FaultSettings
        For what the lines' columns do not say. Here, a fault whose dip direction is unknown dips both ways.
    scheduler : str
        The address of a Dask scheduler, whose workers then make the hazard map.
    progress : Progress

    Returns
    -------
    RiskMaps
        ``recurrence`` is a GeoDataFrame; ``return_period``, ``intensity`` and ``hazard`` are rasters, with ``values``,
        ``sample(lon, lat)`` and ``plot()``. ``towns`` and ``districts`` have the shaking of each. Read ``warnings``.
        ``write(folder)`` saves them all, with pictures and a report.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> maps = sr.risk_maps(sample.catalog, subduction=sample.subduction, extent=(99, 101, -2, 0), pixel_size=0.2)
    >>> maps.hazard.names
    ('PGA 475 years', 'PGA 2475 years')
    >>> maps.write("maps")
    """
    run = Run(progress, {name: _described(value) for name, value in locals().items() if name != "progress"})
    if getattr(fault_settings, "dip_side", DipSide.BOTH) is None:
        fault_settings = replace(fault_settings, dip_side=DipSide.BOTH)
    if districts is None and (population_field or country or district_vs30):
        raise InputError("{POPULATION_FIELD}, {COUNTRY} and {DISTRICT_VS30} are for {DISTRICTS}. Give those too.")
    zones = None if districts is None else read_layer(districts, "{DISTRICTS}", progress=run.progress)
    wants_deaths = bool(country or district_vs30)
    asked = MapSettings(
        area=Area.of(extent, pixel_size, crs),
        selection=selection,
        find_outages=find_outages,
        suspects=suspects,
        sources=SourceSettings(mc=mc, mmax=mmax, coupling=coupling),
        target_mag=target_mag,
        cell_size=cell_size,
        return_periods=return_periods,
        vs30=float(vs30) if isinstance(vs30, numbers.Real) else as_raster(vs30, "{VS30_RASTER:vs30}", bands=1),
        hazard=settings,
        faults=fault_settings,
        scheduler=scheduler,
        towns=read_towns(cities, city_name_field, city_population_field, run.progress),
        districts=zones,
        population=_population(zones, population_field, wants_deaths, run.progress),
        country=country,
        district_vs30=district_vs30,
    )
    geology = read_geology(faults, subduction, volcanoes, run.progress)
    others = listed(other_catalogs)
    events = merge_catalogs([catalog, *others], progress=run.progress.part(0, 0)) if others else catalog
    analysis = analyse(events, geology, tectonic_regions, asked, run.progress)
    inputs = [("catalog", catalog), *(("other_catalogs", other) for other in others)]
    inputs += [("faults", faults), ("subduction", subduction), ("volcanoes", volcanoes), ("vs30", vs30)]
    inputs += [("tectonic_regions", tectonic_regions), ("cities", cities), ("districts", districts)]
    files = [(name, Path(given)) for name, given in inputs if isinstance(given, (str, os.PathLike))]
    run.files = [InputFile(name, file.name) for name, file in files]
    return RiskMaps(analysis, run, tuple(file.absolute() for _, file in files))


def _population(zones: Layer | None, field: str | None, wants_deaths: bool, progress: Progress) -> Population | None:
    if zones is None:
        return None
    if field or zones.find(*USUAL_FIELDS):
        return read_population(zones, field, None, progress)
    if wants_deaths:
        with zones.blamed():
            raise InputError(
                "No field is named as a population, which {COUNTRY} and {DISTRICT_VS30} need. Choose "
                "{POPULATION_FIELD}, or leave those out."
            )
    progress.info(
        Assumption(
            "{layer} has no field that is named as a population, so districts get their shaking but no expected "
            "deaths. If it has one, choose {POPULATION_FIELD}.",
            layer=zones.label,
        )
    )
    return None


def _described(value: Any) -> Any:
    """An argument as the report lists it."""
    if isinstance(value, os.PathLike) or (isinstance(value, str) and os.path.isfile(value)):
        return Path(value).name
    if isinstance(value, list):
        return [_described(item) for item in value]
    if hasattr(value, "iloc"):
        return f"{type(value).__name__}({len(value):,})"
    return value if value is None or isinstance(value, (str, int, float, list, tuple)) else repr(value)
