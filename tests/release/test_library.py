"""Code written for the library of release 1.0.0 still runs: its imports, calls and attributes."""

import dataclasses
import inspect
import os
import re
import subprocess
import sys
from importlib import import_module

import pytest

from cases import RELEASED_SAMPLE, ROOT
from recorded_runs import RELEASE, SAVED
from seismorisk import seismology as sr

LIBRARY = RELEASE["library"]
PLAIN_DEFAULT = re.compile(r"None|True|False|nan|'.*'|[-\d.]+|\([-\d., ]*\)")
ENUM_DEFAULT = re.compile(r"<\w+\.(\w+): \d+>")
DOCUMENTED_MODULES = ("extremes", "temporal", "hazard.faults", "progress")


def check_signature(function, released):
    """Old arguments keep their names, places and defaults, and new ones are optional."""
    parameters = [value for name, value in inspect.signature(function).parameters.items() if name != "self"]
    kept, added = parameters[: len(released)], parameters[len(released) :]
    assert [(new.name, new.kind.name.lower()) for new in kept] == [(old["name"], old["kind"]) for old in released]
    for new, old in zip(kept, released):
        default = old.get("default", "")
        assert not default or new.default is not new.empty, f"{new.name} has lost its default"
        if member := ENUM_DEFAULT.fullmatch(default):
            assert new.default is None or new.default.name == member[1], new.name
        elif PLAIN_DEFAULT.fullmatch(default):
            assert new.default is None or repr(new.default) == default, new.name
    for new in added:
        assert new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD), new.name


def check_members(owner, released):
    fields = {field.name for field in dataclasses.fields(owner)} if dataclasses.is_dataclass(owner) else set()
    assert not released.keys() - fields - set(dir(owner))
    for name, member in released.items():
        if "signature" in member:
            check_signature(getattr(owner, name), member["signature"])


@pytest.mark.parametrize("name", LIBRARY["names"])
def test_public_name(name):
    released = LIBRARY["names"][name]
    value = getattr(import_module(f"seismorisk.{released['import']}"), name)
    assert getattr(import_module(f"seismorisk.{released['defined_in']}"), name) is inspect.unwrap(value)
    assert name in sr.__all__ or not released["in_all"]
    if "signature" in released:
        check_signature(value, released["signature"])
    check_members(value, released.get("members", {}))
    assert {member: value[member].value for member in released.get("values", {})} == released.get("values", {})
    assert all(base in [parent.__name__ for parent in value.__mro__] for base in released.get("bases", []))


@pytest.fixture(scope="module")
def results():
    everything = sr.import_catalog(RELEASED_SAMPLE / "simulated_catalog.csv").catalog
    events, observation = sr.Selection(min_mag=4.5).apply(everything)
    extent = sr.Extent.around(events.lon, events.lat)
    grid = sr.RasterGrid.covering(extent, 0.5)
    untidy = sr.import_catalog(SAVED / "untidy.csv")
    clustered = sr.fit_neyman_scott(events, sr.Window.plain(grid))
    return {
        "import_catalog": untidy,
        "import_catalog.rejected[]": untidy.rejected[0],
        "decluster": sr.decluster(events),
        "rectangles": sr.rectangles(extent, 2, 2),
        "fit_recurrence": sr.fit_recurrence(events.mag, observation.years),
        "smooth": sr.smooth(events, sr.Window.plain(grid)),
        "fit_neyman_scott": clustered,
        "fit_neyman_scott.trend": clustered.trend,
        "fit_neyman_scott.clusters": clustered.clusters,
        "build_sources": sr.build_sources(events, observation.years, grid),
    }


@pytest.mark.parametrize("name", LIBRARY["results"])
def test_result(name, results):
    check_members(results[name], LIBRARY["results"][name])


@pytest.mark.parametrize("module", DOCUMENTED_MODULES)
def test_documented_module(module):
    assert import_module(f"seismorisk.seismology.{module}").__doc__


def test_distribution_and_extras():
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    extras = project.split("[project.optional-dependencies]")[1].split("\n[")[0]
    assert f'\nname = "{LIBRARY["distribution"]}"\n' in project
    assert not set(LIBRARY["extras"]) - set(re.findall(r"(?m)^(\w+) =", extras))


def test_the_documented_example_prints_what_it_did(tmp_path):
    """In a process of its own, where the library is ``seismology`` and there is no QGIS."""
    (tmp_path / "resources").mkdir()
    (tmp_path / "resources" / "sample").symlink_to(RELEASED_SAMPLE)
    (tmp_path / "seismology").symlink_to(ROOT / "seismology")
    command = [sys.executable, SAVED / "library_example.txt"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    printed = (SAVED / "library_example.out").read_text(encoding="utf-8").splitlines()
    assert done.stdout.splitlines()[0] == printed[0]
    # The other lines are hazard, from sources that have been corrected since: docs/upgrading.md.
    now, then = (
        list(map(float, re.findall(r"0\.\d+", " ".join(lines[1:3])))) for lines in (done.stdout.splitlines(), printed)
    )
    assert now == pytest.approx(then, rel=0.4)
    assert (tmp_path / "pga.tif").is_file()
