"""The zip, and the pip package outside the checkout and without QGIS."""

import configparser
import os
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from cases import ROOT, SAMPLE
from examples import CATALOG, GEOLOGY
from real_qgis import bands, rows, run, vector
from seismorisk import seismology
from seismorisk.scripts.make_zip import build

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def test_the_zip_follows_the_repositorys_rules(tmp_path):
    with zipfile.ZipFile(path := build(tmp_path)) as archive:
        names, metadata = archive.namelist(), configparser.ConfigParser(interpolation=None)
        metadata.read_string(archive.read("seismorisk/metadata.txt").decode())
        assert not any(member.external_attr >> 16 & 0o111 for member in archive.infolist())
    general = metadata["general"]
    assert path.stat().st_size < 25e6
    assert {"seismorisk/__init__.py", "seismorisk/LICENSE", f"seismorisk/{general['icon']}"} <= set(names)
    assert {os.path.splitext(name)[1] for name in names} <= {
        "",
        ".py",
        ".txt",
        ".md",
        ".css",
        ".csv",
        ".svg",
        ".png",
        ".json",
        ".geojson",
        ".model3",
        ".ini",
        ".xml",
    }
    assert all(general[key] for key in ("name", "version", "qgisMinimumVersion", "description", "about", "author"))
    assert general["version"] == seismology.__version__


def install(route, folder):
    """Put the package, and nothing else, in a folder of its own."""
    source, site = folder / "source", folder / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "maps"))
    if route == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, source], check=True)
        wanted = next(folder.glob("seismorisk-*.whl"))
    else:
        for words in ("init -q", "add -A", "-c user.name=test -c user.email= commit -qm test"):
            subprocess.run(["git", *words.split()], cwd=source, check=True)
        wanted = f"git+{source.as_uri()}"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, wanted], check=True)
    shutil.rmtree(source)
    assert {path.name for path in site.iterdir() if not path.name.endswith("-info")} == {"seismology", "bin"}
    assert modules_in(site / "seismology") == modules_in(ROOT / "seismology"), "List each package in pyproject.toml."
    for name in ("qgis", "osgeo"):
        (site / f"{name}.py").write_text("raise ImportError")
    return site


def modules_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.py")}


def test_a_wheel_gives_a_command_that_maps_the_sample_as_the_plugin_does(tmp_path):
    site = install("wheel", tmp_path)
    command = [site / "bin" / "seismorisk", "maps", "--sample", "--extent", "99,101,-2,0", "--pixel-size", "0.1"]
    environment = {**os.environ, "PYTHONPATH": str(site), "PYTHONWARNINGS": "default"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout == "Open maps/report.html.\n"
    assert not any(line.startswith("Warning") for line in done.stderr.splitlines())
    assert str(site) not in done.stderr  # no warning of Python's points into our code

    sample = {name: SAMPLE / path.name for name, path in {"INPUT": CATALOG, **GEOLOGY}.items()}
    run("riskmaps", **sample, EXTENT="99,101,-2,0", PIXEL_SIZE=0.1, OUTPUT_FOLDER=tmp_path / "plugin")
    ours, theirs = ({path.name for path in (tmp_path / folder).iterdir()} for folder in ("maps", "plugin"))
    assert theirs - ours == {"riskmaps.qgz"}
    for name in ("hazard.tif", "intensity.tif"):
        np.testing.assert_equal(bands(tmp_path / "maps" / name), bands(tmp_path / "plugin" / name))
    assert rows(tmp_path / "maps" / "recurrence.gpkg") == rows(tmp_path / "plugin" / "recurrence.gpkg")
    layer = vector(tmp_path / "maps" / "recurrence.gpkg")
    assert layer.renderer().type() == "RuleRenderer"


def test_a_git_url_gives_a_library_that_runs_the_example(tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(install("git", tmp_path)), "SEISMORISK_NO_NUMBA": "1"}
    command = [sys.executable, ROOT / "docs" / "three_maps.py", CATALOG, "maps.npz"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    maps = np.load(tmp_path / "maps.npz")
    assert np.nanmedian(maps["b"]) == pytest.approx(1, abs=0.1)
    assert maps["rates"].shape == maps["pga_475"].shape
    assert 0.1 < maps["pga_475"].max() < 1.5


def test_frames_in_and_out():
    script = """
import sys, geopandas, pandas, seismology as sr
from shapely.geometry import box
catalog = sr.catalog_from_frame(pandas.read_csv(sys.argv[1]))
again = sr.catalog_from_frame(sr.catalog_to_frame(catalog))
assert (again.time == sr.import_catalog(sys.argv[1]).catalog.time).all() and (again.lat == catalog.lat).all()
zones = geopandas.GeoDataFrame({"name": ["all", "none"]}, geometry=[box(90, -10, 110, 10), box(0, 0, 1, 1)], crs=4326)
members = sr.points_in_zones(sr.shapes_from_frame(zones), catalog.lon, catalog.lat)
print(*sr.recurrence_frame(sr.fit_recurrence(catalog.mag, 20, members), zones).n_total)
"""
    command = [sys.executable, "-c", script, SAMPLE / "simulated_catalog.csv"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.split() == ["3969", "0"]
