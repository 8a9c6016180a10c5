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
        ".csv",
        ".svg",
        ".png",
        ".json",
        ".geojson",
        ".model3",
    }
    assert all(general[key] for key in ("name", "version", "qgisMinimumVersion", "description", "about", "author"))
    assert general["version"] == seismology.__version__


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_pip_gives_a_library_that_runs_the_example(route, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "maps"))
    if route == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source], check=True)
        wanted = next(tmp_path.glob("seismorisk-*.whl"))
    else:
        for words in ("init -q", "add -A", "-c user.name=test -c user.email= commit -qm test"):
            subprocess.run(["git", *words.split()], cwd=source, check=True)
        wanted = f"git+{source.as_uri()}"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, wanted], check=True)
    assert [path.name for path in site.iterdir() if not path.name.endswith("-info")] == ["seismology"]
    for name in ("qgis", "osgeo", "matplotlib", "pandas", "numba"):
        (site / f"{name}.py").write_text("raise ImportError")
    command = [sys.executable, ROOT / "docs" / "three_maps.py", SAMPLE / "simulated_catalog.csv", "maps.npz"]
    subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(site)}, check=True)
    maps = np.load(tmp_path / "maps.npz")
    assert np.median(maps["b"]) == pytest.approx(1, abs=0.1)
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
    command = [sys.executable, "-c", script, SAMPLE / "simulated_catalog.csv"]  # apart, because frames can crash QGIS
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.split() == ["3365", "0"]
