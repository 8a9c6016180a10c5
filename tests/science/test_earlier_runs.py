"""The main job in a folder that holds an earlier run, or files of the user's."""

import hashlib
import shutil

import pytest
from full_disk import contents

from cases import SAMPLE
from seismorisk import seismology as sr
from seismorisk.seismology.studies.main_job import folder as files
from seismorisk.seismology.studies.main_job import pictures, report

MINE = {"hazard_9.png": b"mine", "notes.txt": b"mine", "hazard_5.png": b"mine too"}


@pytest.fixture(scope="module", autouse=True)
def plain_pictures():
    """Drawing takes most of the time, and any bytes will do."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            files, "draw_pictures", lambda run, _: {name: name.encode() * 4 for name in pictures.drawings(run)}
        )
        patch.setattr(files, "print_sheets", lambda *_: b"/Creator (SeismoRisk)")
        patch.setattr(report, "describe_audit", lambda *_: None)
        patch.setattr(report, "describe_recurrence", lambda *_, **__: None)
        yield


def maps(periods, aftershocks=None):
    settings = sr.HazardSettings(max_distance_km=30, aftershocks=aftershocks)
    area = {"extent": (100, 101, -2, 0), "pixel_size": 0.5}
    return sr.risk_maps(SAMPLE / "simulated_catalog.csv", **area, return_periods=periods, settings=settings)


@pytest.fixture(scope="module")
def smaller():
    return maps([475])


@pytest.fixture(scope="module")
def larger(tmp_path_factory, plain_pictures):
    maps([100, 475, 2475], sr.Aftershocks()).write(folder := tmp_path_factory.mktemp("larger"))
    return folder


@pytest.fixture
def folder(larger, tmp_path):
    shutil.copytree(larger, tmp_path, dirs_exist_ok=True)
    for name, data in MINE.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def rewrite(result, folder):
    notes, warnings = [], []
    result.write(folder, sr.Progress(info=notes.append, warn=warnings.append))
    return " ".join(notes), " ".join(warnings)


def test_what_only_the_earlier_run_wrote_is_removed(smaller, folder):
    notes, warnings = rewrite(smaller, folder)
    after = contents(folder)
    for name in ("hazard_2.png", "hazard_3.png", "hazard_increase.tif", "hazard_increase.qml"):
        assert name not in after
        assert name in notes
    assert MINE.items() <= after.items()
    assert "hazard_5.png" in warnings
    assert "hazard_9.png" not in warnings
    listed = dict(line.split()[::-1] for line in after.pop("riskmaps.sha256").decode().splitlines())
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in after.items() if name not in MINE}


def test_a_file_that_the_user_changed_stays_and_is_named_every_time(smaller, folder):
    (folder / "hazard_3.png").write_bytes(b"annotated")
    for _ in range(2):
        assert "hazard_3.png" in rewrite(smaller, folder)[1]
    assert (folder / "hazard_3.png").read_bytes() == b"annotated"


def test_a_folder_without_a_manifest_is_known_by_its_report(smaller, folder):
    (folder / "riskmaps.sha256").unlink()
    (folder / "riskmaps.qgz").write_bytes(b"project")
    (folder / "b_value.png").write_bytes(b"mine")
    notes, warnings = rewrite(smaller, folder)
    assert "hazard_2.png, hazard_3.png" in notes
    for name in ("hazard_increase.tif", "riskmaps.qgz", "b_value.png"):
        assert name in warnings
        assert (folder / name).exists()
    assert (folder / "b_value.png").read_bytes() == b"mine"
    assert sr.read_raster(folder / "hazard.tif").names == ("PGA 475 years",)


@pytest.mark.parametrize("name", ["report.html", "context.gpkg", "hazard.tif"])
def test_a_users_file_with_one_of_our_names_is_never_replaced(smaller, tmp_path, name):
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(sr.InputError, match=f"not from earlier risk maps.*{name}"):
        smaller.write(tmp_path)
    assert contents(tmp_path) == {name: b"mine"}
