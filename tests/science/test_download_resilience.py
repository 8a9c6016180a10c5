"""Slow, failing and particular services, imitated on loopback."""

import os
import time
from urllib.parse import urlsplit

import numpy as np
import pytest

from fdsn_server import HEADER, SILENCE, STALL, Service
from seismorisk import seismology as sr
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.core.progress import SILENT, Log
from seismorisk.seismology.io import fdsn
from seismorisk.seismology.io.download import fetch_by_urllib

COUNT = 120
DAY = np.timedelta64(1, "D")
QUERY = {"extent": (100, 110, -10, 0), "start": "2020-01-01", "end": "2020-05-01"}


def events_at(times):
    count = len(times)
    mags = np.resize([4.0, 4.5, 5.0, 5.5], count)
    return times, np.linspace(101, 109, count).round(3), np.full(count, -5.0), np.full(count, 10.0), mags


EVENTS = events_at(np.datetime64("2020-01-01T06:00:00.250") + np.arange(COUNT) * DAY)


@pytest.fixture(autouse=True)
def pages(monkeypatch, tmp_path):
    monkeypatch.setattr(fdsn, "FIRST_WAIT_S", 0)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("SEISMORISK_CACHE", str(tmp_path))
    return tmp_path / "downloads"


def download(service, **keywords):
    log = Log()
    return sr.download_catalog(**{**QUERY, "service": service.url, **keywords}, progress=log.recording(SILENT)), log


def download_as(name, service, **keywords):
    """What is meant for a named service goes to the one on loopback."""
    hosts = set()

    def fetch(url):
        parts = urlsplit(url)
        hosts.add(parts.netloc)
        return fetch_by_urllib(f"{service.url}{parts.path}?{parts.query}")

    log = Log()
    sr.download_catalog(**{**QUERY, **keywords}, service=name, fetch=fetch, progress=log.recording(SILENT))
    return hosts, log


def days(query):
    return (np.datetime64(query["endtime"]) - np.datetime64(query["starttime"])) / DAY


def fail_part_way(service, **keywords):
    service.trouble = lambda query: len(service.queries) > 5 and (500, "It broke.")
    with pytest.raises(sr.InputError) as caught:
        download(service, **keywords)
    service.trouble = lambda query: None
    return str(caught.value)


def times_served(service):
    return np.bincount(np.concatenate(service.served))


@pytest.mark.parametrize("status", [504, 413, 408, SILENCE, STALL])
def test_a_span_that_is_too_much_is_split(status):
    with Service(EVENTS, script=[(status, "")]) as service:
        imported, _ = download(service, timeout_s=0.4)
    assert imported.catalog.time.tolist() == EVENTS[0].tolist()
    assert days(service.queries[1]) <= days(service.queries[0]) / 2


def test_a_slow_service_does_not_time_out_on_every_part():
    with Service(EVENTS, trouble=lambda query: days(query) > 3 and (504, "")) as service:
        assert len(download(service)[0].catalog) == COUNT
    assert sum(days(query) > 3 for query in service.queries) <= 10  # halving each part in turn would take 63


def test_one_busy_hour_does_not_slow_the_years_after_it():
    swarm = events_at(np.datetime64("2020-01-02", "ms") + np.arange(COUNT) * 30_000)
    with Service(swarm, cap=20, past_cap=413) as service:
        assert len(download(service, end="2025-01-01")[0].catalog) == COUNT
    assert len(service.queries) < 120


@pytest.mark.parametrize("status", [500, 502, 504, 413])
def test_trouble_half_way_fetches_no_page_again(status):
    with Service(EVENTS, cap=25) as service:
        service.trouble = lambda query: len(service.queries) in (5, 6) and (status, "")
        assert len(download(service)[0].catalog) == COUNT
    assert (times_served(service)[1:24] == 1).all()
    assert (times_served(service)[25:48] == 1).all()


@pytest.mark.parametrize(
    "habits",
    [
        {"refuses": ["limit"]},
        {"refuses": ["limit"], "cap": 25, "past_cap": 413},
        {"refuses": ["limit"], "cap": 25, "past_cap": 400},
        {"refuses": ["limit", "orderby"], "cap": 25, "newest_first": True, "text": False},
        {"trouble": lambda query: "limit" in query and (400, "Parametro non valido")},
        {"refuses": ["limit"], "trouble": lambda query: days(query) > 40 and (400, "Bad Request: too many events")},
        {"trouble": lambda query: "limit" in query and (413, "limit is over 500")},
        {"trouble": lambda query: "limit" in query and (422, "limit must be at most 1000")},
    ],
)
def test_a_refused_limit_is_dropped(habits):
    with Service(EVENTS, **habits) as service:
        assert download(service)[0].catalog.time.tolist() == EVENTS[0].tolist()
    assert sum("limit" in query for query in service.queries) <= 2


def test_a_row_that_was_cut_short_is_replaced():
    cut = f"{HEADER}\nid0|{EVENTS[0][0]}|-5|101|10|||||mb|4.0||Sea\nid1|{EVENTS[0][1]}|-5|101.067|10|||||mb|4"
    with Service(EVENTS, script=[(200, cut)]) as service:
        assert download(service)[0].catalog.mag.tolist() == EVENTS[4].tolist()


def test_min_mag_is_applied_to_the_magnitude_that_comes():
    with Service(EVENTS, largest_mags=EVENTS[4] + 0.6) as service:
        imported, _ = download(service, min_mag=5)
    assert sorted(set(imported.catalog.mag)) == [5.0, 5.5]
    assert (len(imported.catalog), len(imported.rejected)) == (60, 30)


@pytest.mark.parametrize("text", [True, False])
def test_withdrawn_events_are_listed_once_and_blasts_are_named(text):
    types = np.resize(["earthquake", "not existing", "quarry blast", "earthquake", "Duplicate", ""], COUNT)
    with Service(EVENTS, types=types, text=text, cap=25) as service:
        imported, log = download(service)
        assert len(download(service, earthquakes_only=True)[0].catalog) == 60
    assert len(imported.catalog) == 80
    assert [row.reason for row in imported.rejected] == ["withdrawn by its agency"] * 40
    assert "20 events are not earthquakes" in str(log.warnings)
    assert "no event types" not in str(log.warnings)


def test_a_full_page_of_withdrawn_events_does_not_end_the_download(monkeypatch):
    monkeypatch.setattr(fdsn, "EVENTS_A_REQUEST", 20)
    with Service(EVENTS, types=["not existing"] * 50 + ["earthquake"] * 70, text=False) as service:
        assert len(download(service)[0].catalog) == 70
        only_withdrawn, _ = download(service, end="2020-01-11")
    assert (len(only_withdrawn.catalog), len(only_withdrawn.rejected)) == (0, 10)


@pytest.mark.parametrize("types", [None, [""] * COUNT])
def test_a_format_without_types_is_said_to_hide_blasts(types):
    with Service(EVENTS, types=types) as service:
        assert "blasts cannot be told from earthquakes" in str(download(service)[1].warnings)
        assert not download_as(f"{service.url}?eventtype=earthquake", service)[1].warnings
        assert not download_as("USGS", service, earthquakes_only=True)[1].warnings
    assert service.queries[-1]["eventtype"] == "earthquake"


@pytest.mark.parametrize(
    ("name", "host"),
    [("GeoNet", "service.geonet.org.nz"), ("ingv", "webservices.ingv.it"), ("BMKG", "geof.bmkg.go.id")],
)
def test_services_by_name(name, host):
    with Service(EVENTS, types=["earthquake"] * COUNT) as service:
        hosts, log = download_as(name, service)
    assert hosts == {host}
    assert ("untested" in str(log.warnings)) == (name == "BMKG")


def test_geonet_is_asked_from_just_under_the_threshold_and_without_the_longitudes_of_the_world():
    with Service(EVENTS) as service:
        download_as("GeoNet", service, min_mag=5, extent=(-180, 180, -90, 90))
    assert service.queries[0]["minmagnitude"] == "4.999"
    assert "minlongitude" not in service.queries[0]


@pytest.mark.parametrize("habits", [{}, {"newest_first": True}, {"text": False}, {"past_cap": 413}])
def test_a_failed_download_says_how_far_it_got_and_the_next_goes_on(habits, pages):
    with Service(EVENTS, cap=25, **habits) as service:
        message = fail_part_way(service)
        had = np.flatnonzero(times_served(service))
        seams = len(service.served) + 1
        service.served.clear()
        imported, log = download(service)
    assert f"It broke. Check service and the query. The download stopped with {len(had)} events and " in message
    assert "within 24 hours" in message
    assert imported.catalog.time.tolist() == EVENTS[0].tolist()
    assert np.isin(had, np.concatenate(service.served)).sum() <= seams < len(had)
    assert "Going on from" in str(log.notes)
    assert not list(pages.iterdir())


def test_a_cancelled_download_resumes_too():
    with Service(EVENTS, cap=25) as service:
        with pytest.raises(sr.Cancelled):
            stop = sr.Progress(is_cancelled=lambda: len(service.queries) > 2)
            sr.download_catalog(**QUERY, service=service.url, progress=stop)
        assert len(download(service)[0].catalog) == COUNT
    assert times_served(service)[10] == 1


def test_a_download_up_to_now_resumes_but_asks_again_for_the_last_week():
    recent = events_at(np.datetime64("now", "ms") - np.timedelta64(1, "h") - np.arange(COUNT)[::-1] * DAY)
    with Service(recent, cap=25, newest_first=True) as service:
        fail_part_way(service, start=None, end=None)
        recent[4][-7:] = 6.5
        imported, _ = download(service, start=None, end=np.datetime64("now") + DAY)
    assert imported.catalog.mag.tolist() == recent[4].tolist()
    assert times_served(service)[-15] == 1


def age(path):
    os.utime(path, (time.time() - 25 * 3600,) * 2)


def truncate(path):
    path.write_bytes(path.read_bytes()[:-9])


@pytest.mark.parametrize("spoil", [age, truncate, lambda path: path.write_bytes(b"")])
def test_old_and_damaged_pages_are_not_used_and_other_files_are_left(spoil, pages):
    with Service(EVENTS, cap=25) as service:
        fail_part_way(service)
        (pages / "notes.gz").write_text("the user's own")
        for path in pages.iterdir():
            spoil(path)
        assert len(download(service)[0].catalog) == COUNT
    assert times_served(service)[10] == 2
    assert [path.name for path in pages.iterdir()] == ["notes.gz"]


@pytest.mark.parametrize(
    ("keywords", "count"),
    [
        ({"min_mag": 5}, 60),
        ({"extent": (100, 105, -10, 0)}, 60),
        ({"cache": False}, COUNT),
        ({"end": "2020-01-11"}, 10),
    ],
)
def test_pages_give_nothing_that_was_not_asked_for(keywords, count):
    with Service(EVENTS, cap=25) as service:
        fail_part_way(service)
        imported, log = download(service, **keywords)
    assert (len(imported.catalog), imported.rejected) == (count, [])
    assert ("Going on from" in str(log.notes)) == ("end" in keywords)


def test_a_cache_that_cannot_be_written_stops_nothing_and_promises_nothing(pages):
    pages.write_text("a file in the way")
    with Service(EVENTS, cap=25) as service:
        assert "Run it again" not in fail_part_way(service)
        assert len(download(service)[0].catalog) == COUNT


def test_the_command_resumes(tmp_path, capsys):
    with Service(EVENTS, cap=25, script=[(SILENCE, "")], types=["explosion", *["earthquake"] * 119]) as service:
        words = ["download", "--service", service.url, "--extent", "100,110,-10,0", "--start", "2020-01-01"]
        words += ["--end", "2020-05-01", "--timeout", "0.4", "--earthquakes-only", "--out", str(tmp_path / "a.csv")]
        service.trouble = lambda query: len(service.queries) > 5 and (500, "")
        assert main(words) == 1
        assert "Run it again" in capsys.readouterr().err
        service.trouble = lambda query: None
        assert main(words) == 0
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + 119
    assert times_served(service)[10] == 1
