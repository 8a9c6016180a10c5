"""Checks on a catalogue as a whole: strays, damaged columns, lost large events, placeholders and short records."""

import numpy as np
import pandas as pd
import pytest

from seismorisk import seismology as sr
from seismorisk.seismology.quality.short_records import warn_of_long_forecast, years_needed
from seismorisk.seismology.recurrence.binning import rounding_step


def table(count=300, years=12, lon=(106, 114), lat=(-9, -6), mc=4.0, step=0.1, seed=0):
    """b is 1."""
    rng = np.random.default_rng(seed)
    seconds = np.sort(rng.uniform(0, years * 365.25 * 86400, count)).astype("timedelta64[s]")
    mag = np.round((mc - step / 2 + rng.exponential(1 / np.log(10), count)) / step) * step
    place = {"lat": rng.uniform(*lat, count).round(4), "lon": rng.uniform(*lon, count).round(4)}
    times = (np.datetime64("2005-01-01") + seconds).astype(str)
    return pd.DataFrame({"time": times, **place, "depth": 10.0, "mag": mag.round(2)})


def run(study, *arguments, **keywords):
    warnings = []
    return study(*arguments, **keywords, progress=sr.Progress(warn=warnings.append)), warnings


def mentions(warnings, words):
    return sum(words in warning for warning in warnings)


@pytest.fixture(params=["file", "frame"])
def given(request, tmp_path):
    def give(frame):
        if request.param == "frame":
            return frame
        frame.to_csv(tmp_path / "events.csv", index=False)
        return tmp_path / "events.csv"

    return give


@pytest.mark.parametrize("region", [((106, 114), (-9, -6)), ((170, 190), (-40, -15)), ((-180, 180), (-60, 60))])
def test_sound_catalogues_get_no_warning(region):
    for seed, count in enumerate([12, 25, 60, 150, 2000] * 3):
        assert run(sr.read_catalog, table(count, lon=region[0], lat=region[1], seed=seed))[1] == []


@pytest.mark.parametrize("count", [1, 90])
def test_events_at_zero_are_set_aside(given, count):
    frame = table()
    frame.loc[: count - 1, ["lon", "lat"]] = 0
    events, warnings = run(sr.read_catalog, given(frame))
    assert (len(events), mentions(warnings, "at 0, 0")) == (300 - count, 1)


def test_zero_is_a_position_among_events_near_it():
    frame = table(lon=(-3, 3), lat=(-3, 3))
    frame.loc[0, ["lon", "lat"]] = 0
    assert len(sr.read_catalog(frame)) == 300


@pytest.mark.parametrize(("lon", "lat", "count"), [(110, 7.5, 2), (-110, -7, 1), (0, -7, 1), (-180, -90, 40)])
def test_strays_are_named_once_and_kept(given, lon, lat, count):
    frame = table()
    frame.loc[5 : 4 + count, ["lon", "lat"]] = lon, lat
    events, warnings = run(sr.read_catalog, given(frame))
    assert (len(events), len(warnings)) == (300, 1)
    assert ("1 event lies far" if count == 1 else f"{count} events lie far") in warnings[0]
    assert "row 6," in warnings[0] or "line 7," in warnings[0]


@pytest.mark.parametrize("year", ["2202", "2105"])
def test_a_year_in_the_future_does_not_change_the_rate(given, year):
    frame = table()
    frame.loc[100, "time"] = year + frame.time[100][4:]
    found, warnings = run(sr.gutenberg_richter, given(frame))
    assert found.observation.years == pytest.approx(12, abs=0.2)
    assert mentions(warnings, "future") == 1


def test_another_calendar_is_kept_with_a_warning_unless_simulated():
    frame = table()
    frame["time"] = "24" + frame.time.str[2:]
    events, warnings = run(sr.read_catalog, frame)
    assert (len(events), mentions(warnings, "future")) == (300, 1)
    assert run(sr.read_catalog, frame.assign(simulated=True))[1] == []


@pytest.mark.parametrize("time", ["1970-01-01T00:00:00", "1010-05-01T03:00:00", "2021-03-01T00:00:00"])
def test_a_date_far_from_the_rest_is_named_unless_it_is_left_out(given, time):
    frame = table()
    frame.loc[100, "time"] = time
    assert mentions(run(sr.gutenberg_richter, given(frame))[1], f"on {time[:10]}") == 1
    within = sr.Selection(start=2005, end=2017)
    assert mentions(run(sr.gutenberg_richter, frame, selection=within)[1], "far from") == 0


def regrouped(degrees, mark="."):
    """As a spreadsheet that takes the point for a thousands separator writes them."""
    return [f"{int(str(value).replace('.', '')):,}".replace(",", mark) for value in degrees]


@pytest.mark.parametrize(
    ("lon", "lat", "mark"), [((106, 114), (-9, -6), "."), ((10, 17), (37, 45), "."), ((-120, -115), (3, 8), ",")]
)
def test_regrouped_coordinates_are_refused(given, lon, lat, mark):
    frame = table(lon=lon, lat=lat)
    frame = frame.assign(lon=regrouped(frame.lon, mark), lat=regrouped(frame.lat, mark))
    with pytest.raises(sr.InputError, match="lost their decimal mark"):
        sr.read_catalog(given(frame))


def test_no_event_of_a_damaged_stretch_is_misplaced(given):
    frame = table(2000).astype({"lon": str, "lat": str})
    frame.loc[:59, "lon"], frame.loc[:59, "lat"] = regrouped(frame.lon[:60]), regrouped(frame.lat[:60])
    events, warnings = run(sr.read_catalog, given(frame))
    assert len(events) >= 1940
    assert events.lat.min() >= -9
    assert mentions(warnings, "lost their decimal mark") == 1


def test_magnitudes_that_became_dates_cast_doubt_on_the_rest(given):
    frame = table()
    frame["mag"] = [
        f"{mag:.0f}" if mag % 1 == 0 else f"{int(mag)}-{'JFMAMJJAS'[int(mag * 10) % 9]}un" for mag in frame.mag
    ]
    frame.loc[::2, "mag"] = "4.3"
    assert mentions(run(sr.read_catalog, given(frame))[1], "may be wrong in the others") == 1


@pytest.mark.parametrize(("column", "cell"), [("lat", "?"), ("time", "felt"), ("mag", "{} (USGS)")])
def test_losing_the_large_events_gets_a_warning_and_losing_any_does_not(given, column, cell):
    sound = table()
    for lost, expected in ((sound.mag >= 5.5, 1), (sound.index % 30 == 0, 0)):
        frame = sound.astype({column: str})
        frame.loc[lost, column] = [cell.format(mag) for mag in sound.mag[lost]]
        assert mentions(run(sr.read_catalog, given(frame))[1], "largest events") == expected


@pytest.mark.parametrize("step", [1, 0.5, 0.25, 0.2, 0.1, 0.01])
@pytest.mark.parametrize("mc", [4, 5])
def test_the_rounding_is_found_wherever_magnitudes_start(step, mc):
    assert {rounding_step(table(count, mc=mc, step=step).mag.to_numpy()) for count in (100, 3000)} == {step}


@pytest.mark.parametrize("placeholders", [[1.0], [-1.0], [-1.0, 1.0], [2.0], [3.0], [9.0], [0.1]])
@pytest.mark.parametrize("step", [0.1, 0.01])
def test_b_and_the_rate_come_from_the_events_that_have_a_magnitude(placeholders, step):
    frame = table(8000, mc=2, step=step)
    unknown = frame.index % 4 > 0
    frame.loc[unknown, "mag"] = np.resize(placeholders, unknown.sum())
    assert rounding_step(frame.mag.to_numpy()) == step
    found, warnings = run(sr.gutenberg_richter, frame)
    assert found.fit.b[0] == pytest.approx(1, abs=0.1)
    assert found.fit.rate(3)[0] == pytest.approx(200 / 12, rel=0.25)
    assert mentions(warnings, "placeholder") == len(placeholders)


def test_rough_magnitudes_are_not_left_out():
    rounded, classed = table(3000), table(3000)
    rounded.loc[::2, "mag"] = rounded.mag[::2].round()
    classed.loc[::3, "mag"] = 5.6
    for frame in (rounded, classed):
        assert run(sr.gutenberg_richter, frame)[0].fit.n_total[0] == 3000


def test_the_years_that_a_record_needs():
    assert [years_needed(asked) for asked in (1, 20, 475, 2475, 50_000)] == [1, 4, 10, 10, 50]


@pytest.mark.parametrize(
    ("study", "keywords", "short", "enough"),
    [
        (sr.gutenberg_richter, {}, 3, 5),
        (sr.gutenberg_richter, {"horizons": [1]}, 0.1, 1),
        (sr.smooth_seismicity, {"pixel_size": 1}, 0.1, 1),
        (sr.source_model, {"pixel_size": 1}, 8, 10),
    ],
)
def test_a_short_record_gets_a_warning(study, keywords, short, enough):
    found = [mentions(run(study, table(years=years), **keywords)[1], "too short") for years in (short, enough)]
    assert found == [1, 0]


def test_a_month_is_enough_for_a_forecast_of_weeks_but_not_of_a_year():
    month = sr.Observation("2020-01-01", "2020-02-01")
    assert [len(run(warn_of_long_forecast, month, days)[1]) for days in (60, 365)] == [0, 1]
