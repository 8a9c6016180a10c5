"""The shared flags, as the library's inputs and settings."""

from __future__ import annotations

from typing import Any

from ..catalog.observation import Selection
from ..catalog.regimes import Regime
from ..core.errors import InputError
from ..core.messages import parameter
from ..hazard.presets import chosen_models
from ..hazard.settings import HazardSettings
from ..io.fault_defaults import FaultSettings
from ..io.importing import import_catalog
from ..io.reading import imported_layer, is_gis_file, read_layer
from ..sources.aftershocks import Aftershocks
from ..sources.branches import LISTS, SourceBranches, chosen_branches
from ..studies.volcanic_arc import chosen_backarc
from .call import Call

READING = ("time_zone", "date_order", "to_mw", "earthquakes_only", "drop_near_duplicates")
FIELDS = ("time_field", "lat_field", "lon_field", "mag_field", "depth_field", "mag_type_field")


def events(call: Call) -> Any:
    """CATALOG as a layer, in which each study finds what it needs."""
    path = call.arguments.catalog
    if not is_gis_file(path):
        return imported_layer(
            import_catalog(path, progress=call.progress.part(0, 0), **call.given(*READING, *FIELDS)), path
        )
    if unused := call.given(*READING):
        raise InputError(
            "{name} is for files that are imported. Leave it out for a GIS layer.",
            name=parameter(next(iter(unused)).upper()),
        )
    roles = {name.removesuffix("_field"): field for name, field in call.given(*FIELDS).items()}
    return read_layer(path, "{INPUT}", progress=call.progress).with_roles(roles)


def selection(call: Call) -> Selection:
    gaps = call.arguments.gaps and read_layer(call.arguments.gaps, "{GAPS}", may_be_empty=True, progress=call.progress)
    return Selection(gaps=gaps, **call.given("start", "end", "min_mag", max_depth_km="max_depth"))


def area(call: Call) -> dict[str, Any]:
    return call.given("extent", "pixel_size", "crs")


def vs30(call: Call) -> dict[str, Any]:
    """The keyword ``vs30``, from either flag."""
    if call.arguments.vs30 is not None and call.arguments.vs30_raster is not None:
        raise InputError("Give {VS30} or {VS30_RASTER}, and not both.")
    return call.given("vs30") or call.given(vs30="vs30_raster")


def hazard_settings(call: Call) -> HazardSettings:
    return HazardSettings(
        models=ground_motion_models(call),
        aftershocks=Aftershocks() if call.arguments.aftershocks else None,
        **call.given("truncation", "mag_step", periods="imt", max_distance_km="max_distance"),
    )


def branches(call: Call) -> SourceBranches:
    lists = {name: getattr(call.arguments, name.lower()) for pair in LISTS.items() for name in pair}
    return chosen_branches(call.arguments.source_tree or "none", lists)


def backarc(call: Call) -> Any:
    given = call.arguments
    return chosen_backarc(given.backarc_raster, given.subduction, given.volcanoes, call.progress.part(0, 0))


def fault_settings(call: Call) -> FaultSettings:
    same = ("slip_rate", "trench_slip_rate", "trench_dip", "trench_mmax", "dip_side")
    return FaultSettings(**call.given(*same, mfd="fault_mfd", buffer_km="fault_buffer"))


def ground_motion_models(call: Call) -> Any:
    names, weights = {}, {}
    for regime in Regime:
        given = call.given(names=f"{regime.label}_models", weights=f"{regime.label}_weights")
        names[regime] = [name.strip() for name in given["names"].split(",")] if "names" in given else []
        weights[regime] = given.get("weights", [])
    return chosen_models(call.arguments.model_preset, names, weights, call.progress)
