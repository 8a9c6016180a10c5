"""The part of a SUMMARY from which catalogues can be simulated, with no other file needed."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.errors import InputError, blaming
from ..core.messages import Message
from ..core.times import TIME
from ..core.versions import FORMAT_VERSION
from ..geo.earth import to_lonlat, unit_vectors
from ..geo.projection import Projection
from ..geo.raster import RasterGrid
from ..recurrence.magnitude_law import UNKNOWN, MagnitudeLaw
from ..spacetime.model import SpaceTimeModel
from ..spatial.cluster_kernels import ClusterKernel
from ..spatial.simulation import PointProcess
from ..spatial.window import MAX_WINDOW_PIXELS
from ..temporal.etas.model import Etas
from ..temporal.hawkes.model import Hawkes
from ..temporal.result import TemporalFit

MAX_BYTES = 200_000_000
SPACE_TIME = "spacetime"
_PLACE = ("west", "north", "pixel_width", "pixel_height", "rows", "columns")


def spatial_model(process: PointProcess, events: Catalog) -> dict[str, Any]:
    """The intensity is little-endian float32 by rows from the north, deflated and in base 64."""
    grid = process.grid
    packed = zlib.compress(np.nan_to_num(process.intensity).astype("<f4").tobytes(), 1)
    return {
        "kind": "spatial",
        "magnitudes": vars(MagnitudeLaw.of(events.mag)),
        "kernel": process.kernel.name.lower(),
        "kappa_per_km2": process.kappa_per_km2,
        "scale_km": process.scale_km,
        "grid": {**{name: getattr(grid, name) for name in _PLACE}, "crs": grid.projection.wkt},
        "intensity": base64.b64encode(packed).decode("ascii"),
    }


def temporal_model(fit: TemporalFit) -> dict[str, Any]:
    """With the middle of the events, since the model has no space."""
    model, events = fit.estimate.model, fit.catalog
    if isinstance(model, Etas):
        constants = {"reference_mag": model.reference_mag}
    else:
        constants = {"period_days": model.period_days, "span_days": model.span_days}
    return {
        "kind": type(model).__name__.lower(),
        "magnitudes": vars(fit.magnitudes),
        "values": fit.values,
        **constants,
        "external": fit.series.external,
        "middle": to_lonlat(unit_vectors(events.lon, events.lat).mean(axis=0)),
    }


def space_time_model(model: SpaceTimeModel) -> dict[str, Any]:
    return {"kind": SPACE_TIME, **model.to_json()}


@contextmanager
def saved_summary(path: Path) -> Iterator[dict[str, Any]]:
    """The contents of a file. Whatever proves amiss in them, while they are in use, becomes one clear error."""
    with blaming(Message('File "{name}" ({MODEL})', name=path.name)):
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            raise InputError("There is no such file of under {limit:g} MB. Check the path.", limit=MAX_BYTES / 1e6)
        try:
            summary = json.loads(path.read_text(encoding="utf-8-sig"))
            if summary["format_version"] > FORMAT_VERSION:
                raise InputError("A newer SeismoRisk wrote it. Upgrade the plugin.")
            yield summary
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, zlib.error):
            raise InputError(
                "It is not a whole SUMMARY of neymanscott, smoothseismicity, hawkes, etas or spacetimeetas. Run the "
                "fit again."
            ) from None


def read_observation(summary: dict[str, Any]) -> Observation:
    saved = summary["observation"]
    texts = (saved["start"], saved["end"], *np.ravel(saved["gaps"]))
    start, end, *gaps = (np.datetime64(text.rstrip("Z"), "ms") for text in texts)
    return Observation(start, end, np.array(gaps, dtype=TIME).reshape(-1, 2))


def read_magnitudes(model: dict[str, Any]) -> MagnitudeLaw:
    return UNKNOWN if model["magnitudes"]["mmin"] is None else MagnitudeLaw(**model["magnitudes"])


def read_spatial(model: dict[str, Any], read_crs: Callable[[str], Projection]) -> PointProcess:
    """The inverse of `spatial_model`."""
    place = {name: model["grid"][name] for name in _PLACE}
    grid = RasterGrid(**place, projection=read_crs(str(model["grid"]["crs"])))
    data = zlib.decompressobj().decompress(base64.b64decode(model["intensity"]), 4 * MAX_WINDOW_PIXELS)
    intensity = np.frombuffer(data, "<f4").reshape(grid.shape).astype(float)
    if not ((intensity >= 0).all() and np.isfinite(intensity).all()):
        raise ValueError("not an intensity")
    kappa, scale = (float(model[name] or np.nan) for name in ("kappa_per_km2", "scale_km"))
    if not (np.isnan(kappa) or (kappa > 0 and scale > 0)):
        raise ValueError("not a cluster model")
    return PointProcess(grid, intensity, ClusterKernel[model["kernel"].upper()], kappa, scale)


def read_temporal(model: dict[str, Any]) -> Hawkes | Etas:
    """The process of `temporal_model`."""
    if model["kind"] == "etas":
        return Etas.named(model["values"], model["reference_mag"])
    return Hawkes.named(model["values"], float(model["period_days"]), float(model["span_days"]))


def read_space_time(summary: dict[str, Any]) -> SpaceTimeModel:
    """The model in a whole summary of spacetimeetas, if its fit was stable."""
    if summary["algorithm"] != "spacetimeetas":
        raise InputError("It is a SUMMARY of {other}. Give one of spacetimeetas.", other=str(summary["algorithm"])[:40])
    if summary["status"] != "ok":
        raise InputError(
            'Its fit has the status "{status}", and so no model. Fit again, as its warnings advise.',
            status=str(summary["status"])[:40],
        )
    model = SpaceTimeModel.from_json(summary["model"])
    if not (model.region.area_km2 > 0 and np.isfinite(model.branching_ratio)):
        raise ValueError("not a space-time model")
    return model
