"""Downloads without QGIS, from a service that each test starts on loopback."""

from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from fdsn_server import Service
from seismorisk import seismology as sr
from seismorisk.seismology.core.progress import SILENT
from seismorisk.seismology.io import fdsn
from seismorisk.seismology.io.download import fetch_by_urllib

QUERY = ((170, -170, -20, 0), "2020-01-01", "2020-01-01T01:00:00")
_rng = np.random.default_rng(0)
EVENTS = (
    np.datetime64("2020-01-01", "ms") + np.arange(201) * 18_000,  # the last is at the end, which is excluded
    np.round((_rng.uniform(171, 189, 201) + 180) % 360 - 180, 3),
    np.round(_rng.uniform(-19, -1, 201), 3),
    np.full(201, 10.0),
    np.round(_rng.uniform(4, 6, 201), 1),
)


@pytest.fixture(autouse=True)
def short_waits_and_no_proxy(monkeypatch):
    monkeypatch.setattr(fdsn, "FIRST_WAIT_S", 0.01)
    monkeypatch.setenv("no_proxy", "*")


@pytest.mark.parametrize(
    "habits",
    [
        {},
        {"cap": 30, "newest_first": True},
        {"cap": 30, "past_cap": 400},
        {"cap": 30, "past_cap": 413},
        {"text": False},
        {"script": [(200, "cut", ("Content-Length", 99)), (503, "busy"), (429, "slow down")]},
    ],
    ids=str,
)
def test_every_event_comes_once_and_in_time_order(habits):
    with Service(EVENTS, **habits) as service:
        catalog = sr.download_catalog(*QUERY, min_mag=4.5, service=service.url, progress=SILENT).catalog
    wanted = np.flatnonzero(EVENTS[4][:-1] >= 4.5)
    assert catalog.time.tolist() == EVENTS[0][wanted].tolist()
    assert catalog.lon == pytest.approx(EVENTS[1][wanted])


def test_an_event_in_the_last_fraction_of_a_second_is_fetched():
    with Service((EVENTS[0] + 300, *EVENTS[1:])) as service:
        imported = sr.download_catalog(*QUERY[:2], "2020-01-01T00:00:18.5", service=service.url)
    assert imported.to_frame()["EventID"].tolist() == ["id0", "id1"]


def test_no_events_give_an_empty_frame_and_a_warning():
    with Service(EVENTS) as service, pytest.warns(sr.SeismologyWarning, match="no events"):
        assert len(sr.download_catalog(*QUERY, min_mag=8, service=service.url).to_frame()) == 0


def test_parameters_in_the_address_are_sent_unless_they_clash():
    with Service(EVENTS) as service, pytest.warns(sr.SeismologyWarning, match="ignores them in service: starttime"):
        sr.download_catalog(QUERY[0], end="2020-01-01T00:00:01", service=f"{service.url}?maxdepth=70&starttime=2019")
    assert (service.queries[0]["maxdepth"], service.queries[0]["starttime"]) == ("70", "1995-01-01T00:00:01")


def test_a_service_is_found_by_name_and_fetch_can_be_replaced():
    asked = []
    sr.download_catalog(*QUERY, service="gfz", fetch=lambda url: asked.append(url) or (204, b""), progress=SILENT)
    assert {urlsplit(url).netloc for url in asked} == {"geofon.gfz.de"}
    assert [float(parse_qs(urlsplit(url).query)["minlongitude"][0]) for url in asked] == [170, -180]


@pytest.mark.parametrize(
    ("script", "message", "requests"),
    [
        ([(503, "")] * 9, "stays busy", 6),
        ([(429, "", ("Retry-After", 3600))], "stays busy", 1),
        ([(200, "cut", ("Content-Length", 99))] * 9, "cannot be reached", 3),
        ([(500, "It broke")] * 9, "status 500: It broke", 6),
        ([(504, "")] * 19, "timed out 10 times", 10),
        ([(400, "No such depth")] * 9, "status 400: No such depth", 2),
        ([(403, "Members only")], "status 403", 1),
        ([(200, "Sorry, try again later")], "not a catalogue", 1),
    ],
)
def test_failures_are_named(script, message, requests):
    with Service(EVENTS, script=script) as service, pytest.raises(sr.InputError, match=message):
        sr.download_catalog(*QUERY, service=service.url)
    assert len(service.queries) == requests


def test_redirects_lead_only_to_the_web(tmp_path):
    (tmp_path / "a.txt").write_text("a local file")
    with Service(EVENTS) as service:
        address = f"{service.url}/fdsnws/event/1/query"
        service.script += [(302, "", ("Location", f"{address}?moved=1")), (200, "here")]
        assert fetch_by_urllib(address).body == b"here"
        service.script += [(302, "", ("Location", (tmp_path / "a.txt").as_uri()))]
        assert fetch_by_urllib(address)[:2] == (302, b"")
        service.script += [(302, "", ("Location", address.replace("http", "ftp")))]
        assert b"unknown url type" in fetch_by_urllib(address).body
    assert b"unknown url type" in fetch_by_urllib((tmp_path / "a.txt").as_uri()).body


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"service": "banana"}, "service must start with"),
        ({"service": "file:///a.csv"}, "service must start with"),
        ({"timeout_s": 0}, "timeout_s is 0"),
        ({"timeout_s": 5}, "no effect"),
        ({"min_mag": "big"}, "min_mag is"),
        ({"start": "2021-01-01", "end": "2020-01-01"}, "later than"),
        ({"extent": (-6, 6, 95, 106)}, "not in degrees"),
    ],
    ids=str,
)
def test_bad_queries_are_refused_before_any_request(keywords, message):
    with pytest.raises(sr.InputError, match=message):
        sr.download_catalog(**{"extent": QUERY[0], **keywords}, fetch=pytest.fail)
