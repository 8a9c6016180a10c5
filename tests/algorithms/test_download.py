"""Downloads, from a service that each test starts on loopback."""

import threading
import time

import numpy as np
import pytest
from qgis.core import QgsNetworkAccessManager

from fdsn_server import SILENCE, STALL, Service
from real_qgis import Log, algorithm, refusal, rows, run, start
from seismorisk.seismology.io import fdsn

QUERY = {"SERVICE": 4, "EXTENT": "170,190,-20,0", "START": "2020-01-01", "END": "2020-01-01T01:00:00"}
_rng = np.random.default_rng(0)
_offsets = np.sort(
    np.concatenate([[0, 3_600_000], _rng.integers(0, 3600, 300) * 1000, _rng.integers(0, 3_600_000, 300)])
)
EVENTS = (
    np.datetime64("2020-01-01", "ms") + _offsets,
    np.round((_rng.uniform(171, 189, 602) + 180) % 360 - 180, 3),
    np.round(_rng.uniform(-19, -1, 602), 3),
    np.full(602, 10.0),
    np.full(602, 5.0),
)


@pytest.fixture(autouse=True)
def short_waits(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("SEISMORISK_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setattr(fdsn, "FIRST_WAIT_S", 0.01)


@pytest.mark.parametrize(
    "habits",
    [
        {},
        {"cap": 70},
        {"cap": 70, "newest_first": True},
        {"cap": 70, "past_cap": 400},
        {"cap": 70, "past_cap": 413},
        {"text": False},
        {"cap": 70, "past_cap": 504},
        {"cap": 70, "past_cap": 413, "refuses": ["limit"]},
        {"script": [(500, "It broke"), (200, "cut", ("Content-Length", 99))]},
    ],
    ids=str,
)
def test_nothing_is_lost_or_repeated_at_the_seams(habits, tmp_path):
    with Service(EVENTS, **habits) as service:
        run("downloadcatalog", **QUERY, URL=service.url, OUTPUT=tmp_path / "a.gpkg")
    found = [row.get("EventID") or row["event_id"] for row in rows(tmp_path / "a.gpkg")]
    assert sorted(found) == sorted(f"id{at}" for at in range(601))  # the last is at END


def test_no_content_is_an_empty_layer(tmp_path):
    log = Log()
    with Service(EVENTS) as service:
        run(
            "downloadcatalog", log, **QUERY, URL=f"{service.url}/fdsnws/event/1/", MIN_MAG=8, OUTPUT=tmp_path / "a.gpkg"
        )
    assert rows(tmp_path / "a.gpkg") == []
    assert "no events" in log


def test_a_busy_service_is_waited_for():
    with Service(EVENTS, script=[(503, "busy"), (429, "slow down", ("Retry-After", 1))]) as service:
        began = time.monotonic()
        assert run("downloadcatalog", **QUERY, URL=service.url, OUTPUT="memory:")["EVENTS"] == 601
    assert time.monotonic() - began >= 1


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ([(503, "")] * 9, "stays busy"),
        ([(500, "It broke")] * 9, "status 500"),
        ([(200, "<html><p>Sign in</p></html>")], "not a catalogue"),
    ],
)
def test_failures_leave_no_file(script, message, tmp_path):
    with Service(EVENTS, script=script) as service:
        assert message in refusal("downloadcatalog", **QUERY, URL=service.url, OUTPUT=tmp_path / "a.gpkg")
    assert not list(tmp_path.iterdir())


def test_a_wait_can_be_cancelled():
    log = Log()
    with Service(EVENTS, script=[(429, "", ("Retry-After", 200))]) as service:
        threading.Timer(0.5, log.cancel).start()
        assert not run("downloadcatalog", log, **QUERY, URL=service.url, OUTPUT="memory:")
    assert len(service.queries) <= 1


def test_only_web_addresses_are_asked(tmp_path):
    assert "must start with" in refusal("downloadcatalog", **QUERY, URL=tmp_path.as_uri(), OUTPUT="memory:")
    assert "must start with" in refusal("downloadcatalog", **QUERY, OUTPUT="memory:")


@pytest.mark.parametrize("habit", [SILENCE, STALL])
def test_a_timeout_splits_the_span(habit):
    start()
    usual = QgsNetworkAccessManager.timeout()
    QgsNetworkAccessManager.setTimeout(500)
    try:
        with Service(EVENTS, script=[(habit, "")]) as service:
            assert run("downloadcatalog", **QUERY, URL=service.url, OUTPUT="memory:")["EVENTS"] == 601
    finally:
        QgsNetworkAccessManager.setTimeout(usual)
    assert [query["endtime"] for query in service.queries[:2]] == ["2020-01-01T01:00:00", "2020-01-01T00:15:00"]


def test_a_server_error_is_not_answered_from_the_cache_of_qt():
    with Service(EVENTS, headers=[("Cache-Control", "max-age=3600")]) as service:
        run("downloadcatalog", **QUERY, URL=service.url, OUTPUT="memory:")
        service.trouble = lambda query: (503, "down")
        assert "status 503" in refusal("downloadcatalog", **QUERY, URL=service.url, OUTPUT="memory:")


def test_a_second_run_goes_on_from_the_first():
    log = Log()
    with Service(EVENTS, cap=70) as service:
        service.trouble = lambda query: len(service.queries) > 5 and (500, "It broke")
        assert "Run it again" in refusal("downloadcatalog", **QUERY, URL=service.url, OUTPUT="memory:")
        service.trouble = lambda query: None
        assert run("downloadcatalog", log, **QUERY, URL=service.url, OUTPUT="memory:")["EVENTS"] == 601
    assert "Going on from an unfinished download" in log


def test_withdrawn_events_and_blasts_are_rejected():
    types = ["not existing", "quarry blast", *["earthquake"] * 600]
    with Service(EVENTS, types=types) as service:
        found = run("downloadcatalog", **QUERY, URL=service.url, EARTHQUAKES_ONLY=True, OUTPUT="memory:")
    assert found["EVENTS"] == 599


@pytest.mark.parametrize(("choice", "is_said"), [(1, True), (4, False), (5, True)])
def test_the_log_says_when_the_url_overrides_the_service(choice, is_said):
    log = Log()
    with Service(EVENTS) as service:
        run("downloadcatalog", log, **{**QUERY, "SERVICE": choice}, URL=service.url, OUTPUT="memory:")
    assert ("URL is given, so it is asked instead of" in log) == is_said


def test_new_services_come_after_the_released_choices():
    tool = algorithm("downloadcatalog")
    assert tool.parameterDefinition("SERVICE").options()[4:] == [
        "The one at the URL",
        "GeoNet",
        "INGV",
        "BMKG (untested)",
    ]
