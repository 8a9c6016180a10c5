"""Sites from a file, a frame or degrees, and results as rows beside the sites' own columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from ..geo.geometry import Geometry
from ..io.reading import read_places
from ..tables.fields import Column
from ..tables.layer import Layer
from .backarc import checked_backarc, has_backarc, own_backarc, warn_of_no_cover
from .ground import Ground
from .sites import Sites


def read_sites(given: Any, usual: Ground, fields: Mapping[str, str | None], progress: Progress) -> Sites:
    """Each site has the ``usual`` ground, unless ``fields`` names the field with its own "vs30" or "backarc"."""
    backarc = checked_backarc(usual.backarc)
    if isinstance(given, (tuple, list)):
        if len(given) != 2 or fields["vs30"]:
            raise InputError("Give {SITES} as a table, or as a pair (lon, lat) with no {VS30_FIELD}.")
        if fields["backarc"]:
            raise InputError("{BACKARC_FIELD} needs {SITES} as a table.")
        sites = Sites.of(given[0], given[1], usual.vs30, backarc)
        warn_of_no_cover(backarc, sites.lon, sites.lat, progress)
        return sites
    layer = read_places(given, "{SITES}", progress)
    with layer.blamed():
        lon, lat = layer.positions()
        unplaced = np.flatnonzero(np.isnan(lon + lat))
        if len(unplaced):
            raise InputError("Row {row} has no position. Give it one, or remove it.", row=unplaced[0] + 1)
        sites = Sites.of(lon, lat, usual.vs30, backarc)
        if len(sites) != len(layer):
            raise InputError("Give {VS30} as one number, or one for each site.")
        warn_of_no_cover(backarc, lon, lat, progress)
        behind = sites.ground.backarc
        if field := fields["backarc"]:
            behind = own_backarc(layer, field, behind)
        elif not has_backarc(backarc) and (unused := layer.find("backarc")):
            progress.warn(
                Message('Every site is fore-arc. To use the field "{name}", set {BACKARC_FIELD}.', name=unused)
            )
        ground = Ground(_own_vs30(layer, sites.vs30, fields["vs30"], progress), behind)
        return replace(sites, ground=ground, layer=layer)


def _own_vs30(layer: Layer, usual: Array, field: str | None, progress: Progress) -> Array:
    if field:
        own = layer.numbers(layer.require(field))
        blank = np.isnan(own)
        if blank.any():
            words = {"count": int(blank.sum()), "name": field, "vs30": usual[blank][0]}
            progress.warn(Message('{count:,} sites have no "{name}", and take {vs30:g} m/s.', **words))
        return np.where(blank, usual, own)
    unused = layer.find("vs30")
    if unused is not None and np.ptp(usual) == 0 and (layer.numbers(unused) != usual).any():
        words = {"name": unused, "vs30": usual[0]}
        progress.warn(Message('Every site takes {vs30:g} m/s. To use the field "{name}", set {VS30_FIELD}.', **words))
    return usual


def beside_sites(sites: Sites, site: Array, columns: Sequence[Column]) -> Layer:
    """Points with the sites' own fields and more. ``site`` is the site of each row."""
    layer = sites.layer
    if layer is None:
        layer = Layer.of([Column("lon", sites.lon), Column("lat", sites.lat)], Geometry.of_points(sites.lon, sites.lat))
    return layer.take(site).with_columns(columns)
