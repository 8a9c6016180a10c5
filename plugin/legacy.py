"""For algorithms whose work is not yet in the library."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..seismology.core.errors import InputError
from ..seismology.figures.raster_map import StreamedMap
from ..seismology.geo import masks
from ..seismology.geo.area import Area
from ..seismology.geo.geometry import Geometry
from ..seismology.io import reading
from ..seismology.io.layers import save_layer
from ..seismology.io.rasters import save_map
from ..seismology.studies import selecting
from ..seismology.tables.layer import Layer
from ..seismology.tables.zones import Zones
from . import inputs, outputs
from .outputs.documents import record_parameters

KINDS = {"FAULTS": "fault", "SUBDUCTION": "subduction", "VOLCANOES": "volcano"}
Features = Layer
read_selection, read_moment, read_point = inputs.selection, inputs.moment, inputs.point


class Events:
    def __init__(self, job: Any, catalog: Any) -> None:
        self.job, self.catalog, self.layer = job, catalog, catalog.origin.layer
        self.mag_field = catalog.origin.mag_field

    def mag_types(self, catalog: Any) -> Any:
        return catalog.mag_types()

    def features(self, catalog: Any, columns: Any, keep: Any = None) -> Any:
        return catalog.to_layer(columns) if keep is None else catalog[keep].to_layer([c.take(keep) for c in columns])

    def select(self, selection: Any = None, for_rates: bool = True, from_mc: bool = False) -> Any:
        selection = selection or inputs.selection(self.job)
        if for_rates:
            return selecting.select_for_rates(self.catalog, selection, self.job.progress, from_mc)
        return selecting.select(self.catalog, selection, self.job.progress)

    def for_binning(self) -> Any:
        return Events(self.job, selecting.for_binning(self.catalog, self.job.progress))


def read_events(job: Any, name: str = "INPUT", required: Any = ("time", "mag")) -> Any:
    selection = inputs.selection(job) if name == "INPUT" else selecting.EVERYTHING
    catalog = selecting.events_for(inputs.events(job, name, True), selection, job.progress, required)
    job.simulated |= catalog.simulated
    return Events(job, catalog)


def select_with_history(events: Any) -> Any:
    job = events.job
    since = inputs.moment(job, "HISTORY_START")
    return selecting.select_with_history(events.catalog, inputs.selection(job), since, job.progress)


def read_positions(job: Any) -> Any:
    catalog = selecting.select_positions(inputs.events(job), inputs.selection(job), job.progress)
    job.simulated |= catalog.simulated
    return catalog


def open_layer(job: Any, name: str) -> Any:
    return reading.read_layer(inputs.layer(job, name), name)


def optional_layer(job: Any, name: str) -> Any:
    return reading.optional_layer(inputs.layer(job, name), name)


def read_extent(job: Any, events: Any = None) -> Any:
    area = Area.of(**inputs.area(job))
    return area.given_extent() if events is None else area.extent_for(events.lon, events.lat)


def read_extent_around(job: Any, lon: float, lat: float, km: float) -> Any:
    return Area.of(**inputs.area(job)).extent_around(lon, lat, km)


def read_grid(job: Any, extent: Any, usual: int, *limit: int) -> Any:
    return Area.of(**inputs.area(job)).grid(extent, usual, job.progress, *limit)


def read_zones(job: Any, catalog: Any) -> Any:
    return Zones.of(optional_layer(job, "ZONES"), catalog.lon, catalog.lat, job.progress)


def read_geology(job: Any, at_least_one: bool = False) -> Any:
    geology = {kind: open_layer(job, name).shapes(job.progress) for name, kind in KINDS.items() if job.given(name)}
    if at_least_one and not geology:
        raise InputError("There is nothing to measure to. Give at least one of FAULTS, SUBDUCTION and VOLCANOES.")
    return geology


def touching(job: Any, cells: Any) -> Any:
    layer = open_layer(job, "MASK")
    kept = masks.touching(cells, layer.shapes(), job.progress)
    if not len(kept):
        with layer.blamed():
            raise InputError("It touches no cell. Check the extent, and the CRS of both.")
    return kept


def read_raster(job: Any, name: str, limit: int = 4_000_000) -> Any:
    return inputs.raster(job, name, limit)


open_raster = read_raster


def of_table(columns: Any) -> Any:
    return Layer.of(columns)


def of_points(lon: Any, lat: Any, columns: Any) -> Any:
    return Layer.of(columns, Geometry.of_points(lon, lat))


def of_cells(cells: Any, columns: Any) -> Any:
    return Layer.of(columns, cells.geometry())


def of_lines(lines: Any, columns: Any) -> Any:
    return Layer.of(columns, Geometry.of_lines(lines))


def copied(layer: Any, columns: Any, rows: Any = None, places: Any = None) -> Any:
    layer = layer if places is None else layer.placed(*places)
    return (layer if rows is None else layer.take(rows)).with_columns(columns)


def write_vector(job: Any, name: str, layer: Any, style: Any = None) -> None:
    outputs.vector(job, name, layer.styled(style))


def save_vector(job: Any, path: Any, layer: Any, style: Any, table: str = "") -> None:
    save_layer(layer.styled(style), path, job.progress, table)


def write_raster(job: Any, name: str, raster: Any, legend: Any) -> None:
    stream_raster(job, name, raster.grid, raster.names, raster.strips(), legend)


def stream_raster(job: Any, name: str, grid: Any, names: Any, strips: Any, legend: Any, if_blank: str = "") -> Any:
    return outputs.raster(job, name, StreamedMap(grid, tuple(names), strips, lambda v, _: legend(v)), if_blank)


def save_raster(path: Any, grid: Any, names: Any, strips: Any, legend: Any) -> Any:
    return save_map(StreamedMap(grid, tuple(names), strips, lambda v, _: legend(v)), path)


def parameters_used(job: Any) -> Any:
    record_parameters(job)
    return job.run.parameters


def _staged(job: Any, name: str) -> Any:
    record_parameters(job)
    job.results[name] = job.algorithm.parameterAsFileOutput(job.parameters, name, job.context)
    return job.staging.path_for(Path(job.results[name]))


def write_summary(job: Any, content: Any, observation: Any = None) -> None:
    if job.given("SUMMARY"):
        path = _staged(job, "SUMMARY")
        path.write_text(job.run.json(job.algorithm.name(), content, job.simulated, observation), encoding="utf-8")


def write_report(job: Any, fill: Any) -> None:
    if job.given("REPORT"):
        page = job.run.page(job.algorithm.displayName(), job.simulated)
        fill(page)
        _staged(job, "REPORT").write_text(job.run.html(page), encoding="utf-8")
