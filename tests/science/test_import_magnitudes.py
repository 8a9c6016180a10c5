"""Conversions to Mw, and the choice among an event's magnitudes."""

import io

import numpy as np
import pytest

from seismorisk.seismology.catalog.conversions import MwRelation, spread_converted, to_mw
from seismorisk.seismology.io.formats.detect import read_stream
from seismorisk.seismology.io.importing import import_table


@pytest.mark.parametrize(
    ("relation", "label", "mags", "expected"),
    [
        (MwRelation.SCORDILIS_2006, "mb", [3.4, 3.6, 6.2, 6.3], [3.4, 4.09, 6.3, 6.3]),
        (MwRelation.SCORDILIS_2006, "Ms", [2.9, 3, 6.1, 6.2, 8.2, 8.3], [2.9, 4.08, 6.16, 6.22, 8.2, 8.3]),
        (MwRelation.DI_GIACOMO_2015, "mb", [4.4, 4.5, 6, 6.1], [4.4, 5.01, 6.19, 6.1]),
        (MwRelation.DI_GIACOMO_2015, "Ms", [2.9, 3, 8, 8.1], [2.9, 4.47, 8.03, 8.1]),
    ],
)
def test_formulas_at_and_past_the_ends_of_their_ranges(relation, label, mags, expected):
    assert to_mw(np.array(mags), [label] * len(mags), relation).tolist() == expected


def test_spreading_fills_the_image_of_the_rounding_interval_evenly():
    """An mb of 5.0 stands for 4.95 to 5.05, which Scordilis turns into 5.2375 to 5.3225."""
    spread = spread_converted(np.full(1000, 5.28), np.full(1000, 5.0), 0.1)
    assert np.sort(spread) == pytest.approx(np.linspace(5.2375, 5.3225, 1000), abs=3e-4)


def test_ms_replaces_mb_from_six_up():
    text = "time,lat,lon,mb,Ms\n2020-01-01,0,100,5.5,5.9\n2020-01-02,0,100,5.5,6.0"
    assert import_table(read_stream(io.BytesIO(text.encode()))).catalog.mag.tolist() == [5.5, 6.0]
