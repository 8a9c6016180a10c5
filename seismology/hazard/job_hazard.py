"""The result of an OpenQuake job: curves and motions at its sites, a map, and its sources."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.brief import Brief
from ..core.errors import InputError
from ..core.messages import tr
from ..figures import plots
from ..figures.context import Backdrop
from ..figures.legends import Classes, Graduated, Plain
from ..figures.raster_map import RasterMap
from ..figures.sheet import MapSheet
from ..geo.extent import Extent
from ..geo.geometry import Geometry, objects
from ..geo.raster import RasterGrid
from ..geo.shapes import Shapes
from ..ground_motion.imt import imt_name, unit_of
from ..io.nrml.reading import OpenQuakeModel
from ..io.nrml.source_layers import source_layers
from ..sources.national.job import Job
from ..tables.fields import Column
from ..tables.layer import Layer, Tabular
from .jobs.result import JobCurves
from .legends import of_quantile, quantile_name, shaking_classes

LOWEST_PLOTTED = 1e-5


@dataclass(frozen=True, repr=False)
class JobHazard(Brief, Tabular):
    """``at_sites`` has the arrays behind the layers. ``raster`` is None unless an extent was given."""

    model: OpenQuakeModel
    at_sites: JobCurves
    raster: RasterMap | None = None
    simulated = False

    def _headline(self) -> dict[str, object]:
        return {"sites": len(self.model.sites), "imts": self.imts, "realizations": self.at_sites.realizations}

    @property
    def imts(self) -> list[str]:
        return [imt_name(measure.period) for measure in self.model.job.measures]

    def to_layer(self) -> Layer:
        """The curves: a table with a row for each site, measure and level."""
        job, count = self.model.job, len(self.model.sites)
        chances = np.concatenate(self._curves(), axis=-1)
        imts = [imt for imt, measure in zip(self.imts, job.measures) for _ in measure.levels]
        columns = [
            Column("site_id", np.repeat(np.arange(count), len(imts)), tr("Site")),
            Column("imt", np.tile(objects(imts), count), tr("Intensity measure")),
            Column("level_g", np.tile(np.concatenate([each.levels for each in job.measures]), count), tr("Level (g)")),
            *_statistics(job, chances.swapaxes(0, 1), tr("Chance of exceedance in {years:g} years", years=job.years)),
        ]
        return Layer.of(columns)

    def maps_layer(self) -> Layer:
        """The motions: a point for each site, probability and measure. The style shows the first of each."""
        job, sites = self.model.job, self.model.sites
        site, poe, measure = np.indices((len(sites), len(job.poes), len(job.measures))).reshape(3, -1)
        columns = [
            Column("site_id", site, tr("Site")),
            Column("lon", sites.lon[site], tr("Longitude")),
            Column("lat", sites.lat[site], tr("Latitude")),
            Column("poe", np.array(job.poes)[poe], tr("Chance of exceedance in {years:g} years", years=job.years)),
            Column("imt", objects(self.imts)[measure], tr("Intensity measure")),
            *_statistics(job, self.at_sites.maps.transpose(1, 0, 3, 2), tr("Level (g)")),
        ]
        style = Graduated("mean", _classes(job, self.at_sites.maps[:, 0, 0, 0], 0))
        points = Geometry.of_points(sites.lon[site], sites.lat[site])
        return Layer.of(columns, points, style.only(poe=job.poes[0], imt=self.imts[0]))

    def maps_frame(self) -> Any:
        """`maps_layer` as a GeoDataFrame."""
        return self.maps_layer().to_frame()

    @cached_property
    def source_layers(self) -> dict[str, Layer]:
        """The styled layers of "points", "lines" and "polygons"."""
        return source_layers(self.model.job)

    def to_raster(self) -> RasterMap:
        """The ground motions, with their legend."""
        if self.raster is None:
            raise InputError("{EXTENT} is needed. Give it as west, east, south, north.")
        return self.raster

    def plot(self, band: int | str = 0) -> Any:
        """A band of the raster, or without one the first motion at the sites, as a matplotlib figure."""
        return self.maps_layer().plot() if self.raster is None and band == 0 else self.to_raster().plot(band)

    def plot_curves(self) -> Any:
        """The mean curves of the first eight sites, with the range of the first one's quantiles."""
        job = self.model.job
        figure, panels = plots.panels(min(len(job.measures), 6), height=4)
        for plot, measure, curves in zip(panels, job.measures, self._curves()):
            shown = np.where(curves[:8] > LOWEST_PLOTTED, curves[:8], np.nan)
            for site, (statistics, colour) in enumerate(zip(shown, plots.SERIES)):
                plot.plot(measure.levels, statistics[0], color=colour, label=f"{tr('Site')} {site}")
            if len(job.quantiles) > 1:
                spread = shown[0, 1:].min(axis=0), shown[0, 1:].max(axis=0)
                plot.fill_between(measure.levels, *spread, color=plots.SERIES[0], alpha=0.2, linewidth=0)
            for poe in job.poes:
                plot.plot([measure.levels[0], measure.levels[-1]], [poe] * 2, color=plots.GREY, linestyle=":")
            chance = tr("Chance of exceedance in {years:g} years", years=job.years)
            level = f"{imt_name(measure.period)} ({unit_of(imt_name(measure.period))})"
            plots.label(plot, level, chance, log="xy", legend=plot is panels[0])
        return figure

    def plot_sources(self) -> Any:
        """The sources of every branch, by region."""
        filled = [layer for layer in self.source_layers.values() if len(layer)]
        drawn = [(layer, layer.shapes()) for layer in filled]
        vertices = np.concatenate([part for _, shapes in drawn for shape in shapes.items for part in shape.parts])
        sheet, keys = MapSheet(Extent.around(*vertices.T).grown(20, step=0.1)), {}
        for layer, shapes in drawn:
            regions = layer.texts("region")
            for region, (label, colour) in getattr(layer.style, "looks", {}).items():
                own = Shapes([shape for shape, each in zip(shapes.items, regions) if each == region])
                keys[region] = sheet.draw_shapes(own, Plain(colour, width_mm=0.35), plots.literal(label))
        return sheet.finish(tr("Sources"), Backdrop(), list(keys.values()))

    def _curves(self) -> tuple[Array, ...]:
        if not self.at_sites.curves:
            raise InputError("The curves were not kept. Run the job again with curves=True.")
        return self.at_sites.curves


def return_periods(job: Job) -> list[float]:
    """Those of its poes. From a century up they are whole years, so that 10 % in 50 years is the usual 475."""
    exact = -job.years / np.log1p(-np.array(job.poes))
    rounded = [float(round(years)) if years >= 100 else float(f"{years:.3g}") for years in exact]
    return rounded if len(set(rounded)) == len(rounded) else exact.tolist()


def bands_of(job: Job) -> list[tuple[float | None, float, float]]:
    """The quantile (None for the mean), period and return period of each band."""
    periods, all_years = [measure.period for measure in job.measures], return_periods(job)
    return [
        (quantile, period, years) for quantile in (None, *job.quantiles) for period in periods for years in all_years
    ]


def as_raster(job: Job, grid: RasterGrid, values: Array) -> RasterMap:
    """From an array of band, row and column. Bands are named as those of any hazard map."""
    names = tuple(
        f"{imt_name(period)} {years:g} years" + ("" if quantile is None else f" {quantile_name(quantile)}")
        for quantile, period, years in bands_of(job)
    )
    scales = tuple(imt_name(period) for _, period, _ in bands_of(job))
    return RasterMap(grid, values, names, partial(_classes, job), scales=scales)


def _classes(job: Job, values: Array, band: int) -> Classes:
    quantile, period, years = bands_of(job)[band]
    classes = shaking_classes(values, imt_name(period), years)
    return classes if quantile is None else replace(classes, title=of_quantile(classes.title, quantile))


def _statistics(job: Job, values: Array, label: str) -> list[Column]:
    """The mean and the quantiles, which lie along the first axis."""
    mean, *others = (statistic.ravel() for statistic in values)
    return [
        Column("mean", mean, tr("{label}, mean", label=label)),
        *(Column(quantile_name(each), found, of_quantile(label, each)) for each, found in zip(job.quantiles, others)),
    ]
