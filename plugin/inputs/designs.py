"""A table of main shocks and aftershocks, by magnitude and distance."""

from __future__ import annotations

import numpy as np

from ...seismology.core.errors import InputError
from ...seismology.hazard.sequences import Design
from ..about import RESOURCES
from ..job import Job
from ..legacy import open_layer

MAX_ROWS = 500
STUDY = RESOURCES / "designs" / "zulfita_darwis_2024.csv"


def read_design(job: Job) -> Design:
    """With a field ``sequence``, an aftershock follows the main shock of the same value; without, all of them."""
    if not job.given("INPUT"):
        job.info("No table is given, so the design is that of Zulfita and Darwis (2024).")
        mag, km, rate = np.genfromtxt(STUDY, delimiter=",", skip_header=1).T
        return Design(mag, km, rate, np.full(len(mag), -1), np.ones(len(mag)))
    layer = open_layer(job, "INPUT")
    with layer.blamed():
        mag = layer.numbers(layer.require("mag", "magnitude", "magnitudo", "m"))
        km = layer.numbers(layer.require("distance_km", "distance", "jarak", "r_km", "r"))
        rate = layer.numbers(layer.require("annual_rate", "rate"))
        if len(mag) > MAX_ROWS:
            raise InputError(f"It has over {MAX_ROWS} rows. For many sources, use the hazard curves instead.")
        count = (
            np.ones(len(mag))
            if (column := layer.find("count")) is None
            else np.nan_to_num(layer.numbers(column), nan=1)
        )
        follows, rate = np.full(len(mag), -1), np.where(rate == 0, np.nan, rate)
        if (column := layer.find("sequence")) is not None:
            labels = layer.texts(column)
            mains = {label: row for row, label in enumerate(labels) if np.isfinite(rate[row])}
            if len(mains) < np.isfinite(rate).sum() or not set(labels) <= {*mains, ""}:
                raise InputError('Each value of "sequence" needs exactly one main shock: a row with an annual rate.')
            follows = np.array([mains.get(label, -1) if label else -1 for label in labels])
        return Design(mag, km, rate, follows, count)
