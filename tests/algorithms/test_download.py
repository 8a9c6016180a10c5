"""Downloads, from a service that each test starts on loopback."""

import threading
import time

import numpy as np
import pytest

from fdsn_server import Service
from real_qgis import Log, refusal, rows, run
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
def short_waits(monkeypatch):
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
        start = time.monotonic()
        assert run("downloadcatalog", **QUERY, URL=service.url, OUTPUT="memory:")["EVENTS"] == 601
    assert time.monotonic() - start >= 1


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ([(503, "")] * 9, "stays busy"),
        ([(500, "It broke")], "status 500"),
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
