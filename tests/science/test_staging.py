"""A full disk, a locked file or a killed run costs no earlier result."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from full_disk import contents, outcomes

from cases import ROOT
from seismorisk import seismology as sr
from seismorisk.seismology.io.staging import Staging, staged

EARLIER = {"a.tif": b"old a", "a.tif.aux.xml": b"statistics", "c.tif": b"old c", "gone.png": b"old", "notes": b"mine"}
RUN = """
import os, sys
from pathlib import Path
from seismology.io.staging import staged
replace = os.replace
def pausing(source, target):
    if Path(target).name == "c.tif":
        print(flush=True), sys.stdin.read()
    replace(source, target)
os.replace = pausing
with staged() as staging:
    for name in ("a.tif", "b.tif", "c.tif"):
        staging.path_for(Path(sys.argv[1], name)).write_bytes(b"new")
"""


@pytest.fixture
def folder(tmp_path):
    for name, data in EARLIER.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def write(folder, names=("a.tif", "b.tif", "c.tif")):
    with staged() as staging:
        for name in names:
            staging.path_for(folder / name).write_bytes(b"new")
        staging.remove(folder / "gone.png")


def touch_nothing(folder):
    staging = Staging()
    staging.path_for(folder / "other.tif")
    staging.discard()


def test_a_full_disk_is_an_error_and_keeps_the_earlier_file(tmp_path):
    found = outcomes("library", tmp_path)
    assert len(found) >= 3  # pip brings rasterio, and QGIS brings GDAL's own bindings
    for name, tries in found.items():
        for size, error, is_intact in tries:
            assert is_intact, (name, size)
            assert f'"{name}" could not be written whole' in error


def test_a_commit_replaces_removes_and_leaves_the_rest(folder):
    write(folder)
    assert contents(folder) == {"a.tif": b"new", "b.tif": b"new", "c.tif": b"new", "notes": b"mine"}


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.parametrize("locked", ["a.tif", "c.tif", "gone.png", "a.tif.aux.xml"])
def test_one_locked_file_changes_nothing(folder, monkeypatch, locked, has_links):
    def replace(source, target, real=os.replace):
        if folder / locked in (Path(source), Path(target)):
            raise PermissionError(13, "Used by another process")
        real(source, target)

    def no_link(*paths):
        raise OSError

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(os, "link", os.link if has_links else no_link)
    with pytest.raises(OSError, match=f'{locked}" cannot be replaced'):
        write(folder, ["elsewhere/d.tif", "a.tif", "b.tif", "c.tif"])
    assert contents(folder) == EARLIER


def test_earlier_files_that_cannot_be_put_back_are_kept_for_the_next_run(folder, monkeypatch):
    def replace(source, target, real=os.replace):
        if Path(target).name == "c.tif" or Path(source).parent.name == "earlier":
            raise PermissionError
        real(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        with pytest.raises(OSError, match="not every earlier file could be put back"):
            write(folder)
    touch_nothing(folder)
    assert contents(folder) == EARLIER


@pytest.mark.parametrize("is_killed", [True, False])
def test_a_killed_run_is_undone_but_a_running_one_is_left_alone(folder, is_killed):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", RUN, folder], cwd=ROOT, **pipes) as other:
        assert other.stdout.readline()
        assert (folder / "a.tif").read_bytes() == b"new"
        for path in folder.glob(".*/**/"):
            os.utime(path, (0, 0))
        if is_killed:
            other.kill()
            other.wait()
        touch_nothing(folder)
    finished = {"a.tif": b"new", "b.tif": b"new", "c.tif": b"new", "gone.png": b"old", "notes": b"mine"}
    assert contents(folder) == (EARLIER if is_killed else finished)


def test_a_hidden_folder_without_a_lock_goes_only_when_it_is_old_and_ours(tmp_path):
    for name, is_old in {"ab12_x9z": True, "recent00": False, "my-notes": True}.items():
        (hidden := tmp_path / f".seismorisk-{name}").mkdir()
        (hidden / "hazard.tif").touch()
        for path in (hidden, hidden / "hazard.tif") if is_old else ():
            os.utime(path, (0, 0))
    with staged() as running:
        running.path_for(tmp_path / "a.tif").touch()
        touch_nothing(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {".seismorisk-recent00", ".seismorisk-my-notes", "a.tif"}


def test_an_input_is_known_under_another_name(folder):
    os.link(folder / "a.tif", folder / "A.TIF")
    staging = Staging()
    staging.protect(str(folder / "a.tif"))
    with pytest.raises(sr.InputError, match="also an input"):
        staging.check(folder / "A.TIF")


@pytest.mark.parametrize(
    ("stem", "table"),
    [
        ("(1) gempa", "1_gempa"),
        ("gempa (1)", "gempa (1)"),
        ("GPKG_contents", "layer_GPKG_contents"),
        ("sqlite_master", "layer_sqlite_master"),
        ("Layer_Styles", "layer_Layer_Styles"),
        ("#", "layer"),
        ("\u5730\u9707", "\u5730\u9707"),
    ],
)
def test_any_file_name_gives_a_table(tmp_path, stem, table):
    sr.write_layer(pd.DataFrame({"mag": [5.0]}), path := tmp_path / f"{stem}.gpkg")
    with closing(sqlite3.connect(path)) as database:
        assert database.execute(f'SELECT mag FROM "{table}"').fetchall() == [(5.0,)]
