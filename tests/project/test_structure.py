"""Rules of the code base."""

import re
import subprocess
import sys
import zipfile

from cases import ROOT, SAMPLE
from seismorisk.scripts.make_sample import write_sample
from seismorisk.scripts.make_zip import build


def test_imports_point_one_way():
    for folder, banned in {
        "seismology": "qgis|plugin|processing_algorithms",
        "plugin": "processing_algorithms",
    }.items():
        for path in (ROOT / folder).rglob("*.py"):
            assert not re.search(rf"(?m)^\s*(from|import) \.*({banned})\b", path.read_text(encoding="utf-8")), path


def test_the_sample_is_what_its_script_makes(tmp_path):
    write_sample(tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        path.name: path.read_bytes() for path in SAMPLE.iterdir()
    }


def test_the_zip_loads_without_importing_anything_heavy(tmp_path):
    with zipfile.ZipFile(build(tmp_path)) as archive:
        assert {name.split("/")[0] for name in archive.namelist()} == {"seismorisk"}
        archive.extractall(tmp_path)
    script = """
import sys
from qgis.core import QgsApplication
application = QgsApplication([], False)
before = set(sys.modules)
import seismorisk
plugin = seismorisk.classFactory(None)
plugin.initProcessing()
heavy = {"numpy", "scipy", "matplotlib", "numba"} & (set(sys.modules) - before)
print(seismorisk.__file__, len(plugin.provider.algorithms()), sorted(heavy), flush=True)
import os; os._exit(0)
"""
    printed = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    count = len([*(ROOT / "processing_algorithms").glob("[a-z]*.py"), *(ROOT / "resources" / "models").iterdir()])
    assert printed.stdout.split() == [str(tmp_path / "seismorisk" / "__init__.py"), str(count), "[]"]
