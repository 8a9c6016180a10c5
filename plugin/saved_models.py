"""The part of a SUMMARY from which catalogues can be simulated, with no other file needed."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem

from ..seismology.catalog.events import Catalog
from ..seismology.catalog.observation import Observation
from ..seismology.core.errors import InputError
from ..seismology.core.times import TIME
from ..seismology.geo.earth import to_lonlat, unit_vectors
from ..seismology.geo.raster import RasterGrid
from ..seismology.recurrence.magnitude_law import MagnitudeLaw
from ..seismology.reports.run import FORMAT_VERSION
from ..seismology.spatial.cluster_kernels import ClusterKernel
from ..seismology.spatial.simulation import PointProcess
from ..seismology.spatial.window import MAX_WINDOW_PIXELS
from ..seismology.temporal.etas.fitting import EtasEstimate
from ..seismology.temporal.etas.model import Etas
from ..seismology.temporal.hawkes.fitting import HawkesEstimate
from ..seismology.temporal.hawkes.model import Hawkes
from .job import Job
from .projection import crs_of, projection_of

MAX_BYTES = 200_000_000
_PLACE = ("west", "north", "pixel_width", "pixel_height", "rows", "columns")


def spatial_model(process: PointProcess, events: Catalog) -> dict[str, Any]:
    """The intensity is little-endian float32 by rows from the north, deflated and in base 64."""
    grid, packed = process.grid, zlib.compress(np.nan_to_num(process.intensity).astype("<f4").tobytes(), 1)
    return {
        "kind": "spatial",
        "magnitudes": vars(MagnitudeLaw.of(events.mag)),
        "kernel": process.kernel.name.lower(),
        "kappa_per_km2": process.kappa_per_km2,
        "scale_km": process.scale_km,
        "grid": {**{name: getattr(grid, name) for name in _PLACE}, "crs": crs_of(grid.projection).toWkt()},
        "intensity": base64.b64encode(packed).decode("ascii"),
    }


@contextmanager
def saved_summary(job: Job) -> Iterator[tuple[dict[str, Any], Observation]]:
    """The "model" of the file MODEL, and its observation. Whatever is amiss in it becomes one clear error."""
    path = Path(job.text("MODEL"))
    with job.blaming(f'File "{path.name}" (MODEL)'):
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            raise InputError(f"There is no such file of under {MAX_BYTES / 1e6:g} MB. Check the path.")
        try:
            summary = json.loads(path.read_text(encoding="utf-8-sig"))
            if summary["format_version"] > FORMAT_VERSION:
                raise InputError("A newer SeismoRisk wrote it. Upgrade the plugin.")
            times = summary["observation"]
            start, end, *gaps = (
                np.datetime64(text.rstrip("Z"), "ms")
                for text in (times["start"], times["end"], *np.ravel(times["gaps"]))
            )
            yield summary["model"], Observation(start, end, np.array(gaps, dtype=TIME).reshape(-1, 2))
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
            raise InputError(
                "It is not a whole SUMMARY of neymanscott, smoothseismicity, hawkes or etas. Run the fit again."
            ) from None


def read_process(job: Job, model: dict[str, Any]) -> PointProcess:
    crs = QgsCoordinateReferenceSystem.fromWkt(model["grid"]["crs"])
    grid = RasterGrid(
        **{name: model["grid"][name] for name in _PLACE}, projection=projection_of(crs, job.context.transformContext())
    )
    data = zlib.decompressobj().decompress(base64.b64decode(model["intensity"]), 4 * MAX_WINDOW_PIXELS)
    intensity = np.frombuffer(data, "<f4").reshape(grid.shape).astype(float)
    kappa, scale = (float(model[name] or np.nan) for name in ("kappa_per_km2", "scale_km"))
    if not ((intensity >= 0).all() and np.isfinite(intensity).all()) or kappa <= 0 or (kappa > 0 and not scale > 0):
        raise ValueError
    return PointProcess(grid, intensity, ClusterKernel[model["kernel"].upper()], kappa, scale)


def temporal_model(fit: HawkesEstimate | EtasEstimate, law: MagnitudeLaw, events: Catalog) -> dict[str, Any]:
    model = fit.model
    own = (
        {"reference_mag": model.reference_mag}
        if isinstance(model, Etas)
        else {"period_days": model.period_days, "span_days": model.span_days}
    )
    return {
        "kind": type(model).__name__.lower(),
        "magnitudes": vars(law),
        "values": dict(zip(fit.names, fit.values)),
        **own,
        "external": fit.intensity.series.external,
        "middle": to_lonlat(unit_vectors(events.lon, events.lat).mean(axis=0)),
    }


def read_temporal(model: dict[str, Any]) -> Hawkes | Etas:
    if model["kind"] == "etas":
        return Etas.named(model["values"], model["reference_mag"])
    return Hawkes.named(model["values"], float(model["period_days"]), float(model["span_days"]))
