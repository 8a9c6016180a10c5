"""Make the checkout importable as ``seismorisk``, whatever its folder is called, and find the shared data."""

import atexit
import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent
SCRATCH = Path(tempfile.mkdtemp(prefix="seismorisk-tests-"))
atexit.register(shutil.rmtree, SCRATCH, ignore_errors=True)
(SCRATCH / "seismorisk").symlink_to(ROOT)
sys.path.insert(0, str(SCRATCH))
os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(SCRATCH), XDG_RUNTIME_DIR=str(SCRATCH))
os.environ.update(SEISMORISK_CACHE=str(SCRATCH / "cache"))
os.environ.update(TZ="Asia/Jayapura", LC_ALL="C.UTF-8")  # a zone far from UTC, so that a local time shows
if Path("/usr/share/proj/proj.db").exists() and Path("/usr/lib/python3/dist-packages").as_posix() in sys.path:
    os.environ.setdefault("PROJ_DATA", "/usr/share/proj")  # from a virtual environment, Debian's pyproj misses it

settings.register_profile(
    "quick", max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    folder = Path(os.environ.get("SEISMORISK_SHARED", ROOT.parent / "shared"))
    if not (folder / "reference").is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"The real data and references are not in {folder}. Set SEISMORISK_SHARED to their folder.")
    return folder


@pytest.fixture(scope="session")
def bmkg(shared):
    from seismorisk.seismology.io.importing import import_catalog

    return import_catalog(shared / "data" / "bmkg.csv").catalog


@pytest.fixture(params=["numba", "numpy"])
def either_path(request, monkeypatch):
    """Run a test with compiled kernels, and again with their twins."""
    monkeypatch.setenv("SEISMORISK_NO_NUMBA", str(int(request.param == "numpy")))
