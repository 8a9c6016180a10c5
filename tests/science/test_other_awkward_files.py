"""Known kinds of awkward input, in other sizes and places."""

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString

from seismorisk import seismology as sr

TRACE = np.array([(107.2, -6.8), (107.4, -6.83), (107.6, -6.82)])


def imported(folder, lon, lat, time="2020-01-13 10:00:00", **options):
    rows = [f"{time};{y};{x};10;4.5" for x, y in zip(lon, lat)]
    path = folder / "events.csv"
    path.write_text("\n".join(["time;lat;lon;depth;mag", *rows]), encoding="utf-8")
    quiet = sr.Progress(warn=[].append)
    return sr.read_catalog(sr.import_catalog(path, progress=quiet, **options), progress=quiet)


def regrouped(values):
    """As a spreadsheet leaves them, if it takes the point for a mark between thousands."""
    texts = map(str, values)
    return [f"{int(t.replace('.', '')):,}".replace(",", ".") if len(t.split(".")[1]) > 2 else t for t in texts]


@pytest.mark.parametrize(("count", "south", "north"), [(40, 4, 8), (200, -9, -1), (200, -5, 5)])
def test_moved_decimal_marks_are_found_where_every_row_can_be_read(tmp_path, count, south, north):
    random = np.random.default_rng(1)
    lon, lat = random.uniform(5, 9, count).round(2), random.uniform(south, north, count).round(4)
    with pytest.raises(sr.InputError, match="lost their decimal mark"):
        imported(tmp_path, lon, regrouped(lat))


@pytest.mark.parametrize(("south", "north"), [(-60, 60), (-11, 6), (5, 20), (2, 45)])
@pytest.mark.parametrize("count", [5, 20, 70])
def test_three_true_decimals_are_no_damage(tmp_path, count, south, north):
    random = np.random.default_rng(count)
    lon, lat = random.uniform(-30, 60, count).round(3), random.uniform(south, north, count).round(3)
    assert len(imported(tmp_path, lon, lat)) == count


def test_one_regrouped_cell_condemns_a_short_list(tmp_path):
    with pytest.raises(sr.InputError, match="lost its decimal mark"):
        imported(tmp_path, ["103.604", "1.105.832", "100.689"], ["-14.108", "-23.784", "-29.719"])


@pytest.mark.parametrize("words", ["hora local", "(local time)", "waktu setempat", "(TSİ)"])
def test_a_clock_said_to_be_local_takes_the_given_zone(tmp_path, words):
    catalog = imported(tmp_path, [30.5], [40.5], f"2020-01-13 10:00:00 {words}", time_zone="+03:00")
    assert catalog.time[0] == np.datetime64("2020-01-13T07:00")


def fault_warnings(traces, **fields):
    said = []
    frame = geopandas.GeoDataFrame(geometry=[LineString(trace) for trace in traces], crs=4326).assign(**fields)
    sr.read_faults(frame, progress=sr.Progress(warn=said.append))
    return " ".join(said)


@pytest.mark.parametrize(
    ("other", "is_copy"),
    [(TRACE[::-1] + (0, 0.01), True), (TRACE[::2], True), (TRACE[:2] + (0, 0.015), False)],
)
def test_a_copy_with_another_rate_is_known_by_its_ends(other, is_copy):
    assert ("count twice" in fault_warnings([TRACE, other], slip_rate=[4, 3])) == is_copy


def test_a_slow_slip_in_a_field_called_rate_is_doubted():
    assert "ambiguous" in fault_warnings([TRACE], RATE=0.02)
