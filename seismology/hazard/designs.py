"""A table of main shocks and aftershocks, by magnitude and distance."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.resources import RESOURCES
from ..tables.layer import Layer
from .sequences import Design

MAX_ROWS = 500
EVERY_MAIN_SHOCK = -1


def published_design() -> Design:
    """That of Zulfita and Darwis (2024)."""
    path = RESOURCES / "designs" / "zulfita_darwis_2024.csv"
    mag, distance_km, annual_rate = np.genfromtxt(path, delimiter=",", skip_header=1).T
    return Design(mag, distance_km, annual_rate, np.full(len(mag), EVERY_MAIN_SHOCK), np.ones(len(mag)))


def design_of(layer: Layer) -> Design:
    """With a field ``sequence``, an aftershock follows the main shock of the same value; without, all of them."""
    with layer.blamed():
        mag = layer.numbers(layer.require("mag", "magnitude", "magnitudo", "m"))
        distance_km = layer.numbers(layer.require("distance_km", "distance", "jarak", "r_km", "r"))
        annual_rate = layer.numbers(layer.require("annual_rate", "rate"))
        annual_rate[annual_rate == 0] = np.nan
        if len(layer) > MAX_ROWS:
            raise InputError(
                "It has over {limit} rows. For many sources, use the hazard curves instead.", limit=MAX_ROWS
            )
        count = np.ones(len(layer))
        if field := layer.find("count"):
            count = np.nan_to_num(layer.numbers(field), nan=1)
        follows = np.full(len(layer), EVERY_MAIN_SHOCK)
        if field := layer.find("sequence"):
            follows = _main_shock_rows(layer.texts(field), np.isfinite(annual_rate))
        return Design(mag, distance_km, annual_rate, follows, count)


def _main_shock_rows(sequences: list[str], is_main_shock: Array) -> Array:
    row_of = {sequence: row for row, sequence in enumerate(sequences) if is_main_shock[row]}
    if len(row_of) < is_main_shock.sum() or not set(sequences) <= {*row_of, ""}:
        raise InputError('Each value of "sequence" needs exactly one main shock: a row with an annual rate.')
    return np.array([row_of[sequence] if sequence else EVERY_MAIN_SHOCK for sequence in sequences])
