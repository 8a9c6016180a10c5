"""The sites of hazard curves."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...seismology.core.arrays import Array
from ...seismology.core.errors import InputError
from ...seismology.tables.layer import Layer
from ..job import Job
from ..legacy import open_layer


@dataclass(frozen=True)
class Sites:
    layer: Layer
    lon: Array
    lat: Array
    vs30: Array


def read_sites(job: Job) -> Sites:
    """Each site has the ground of VS30, unless VS30_FIELD gives its own."""
    layer = open_layer(job, "SITES")
    with layer.blamed():
        lon, lat = layer.positions()
        for row in np.flatnonzero(np.isnan(lon + lat))[:1]:
            raise InputError(f"Row {row + 1} has no position. Give it one, or remove it.")
        vs30 = np.full(len(lon), job.number("VS30"))
        if name := job.text("VS30_FIELD"):
            own = layer.numbers(layer.require(name))
            if blank := int(np.isnan(own).sum()):
                job.warn(f'{blank:,} sites have no "{name}", and take {vs30[0]:g} m/s.')
            vs30 = np.where(np.isnan(own), vs30, own)
        elif (column := layer.find("vs30")) is not None and (layer.numbers(column) != vs30).any():
            job.warn(f'Every site takes {vs30[0]:g} m/s. To use the field "{column}", set VS30_FIELD.')
    return Sites(layer, lon, lat, vs30)
