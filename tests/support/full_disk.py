"""Write over a good result while the size of files is limited. Run as a script, since the limit binds a process."""

import gc
import json
import os
import resource
import signal
import subprocess
import sys
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path


def outcomes(kind, folder):
    """For each name and limit: the error, and whether the folder stayed as it was."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, __file__, kind, str(folder)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads(done.stdout.splitlines()[-1])


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@contextmanager
def limited(size):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    earlier = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, earlier[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, earlier)


def squeeze(folder, name, write, failure):
    """``write`` takes a path. The last limit is passed only as the largest file is closed."""
    (folder := folder / name.replace(".", "_")).mkdir()
    write(folder / name)
    before, found = contents(folder), []
    largest = max(map(len, before.values()))
    for size in (200, largest // 2, largest - 40):
        try:
            with limited(size):
                write(folder / name)
            error = ""
        except failure as caught:
            error = str(caught)
        gc.collect()
        found.append([size, error, contents(folder) == before])
    return found


def library(folder):
    import numpy as np

    from seismorisk import seismology as sr
    from seismorisk.seismology.io import geotiff

    grid = sr.RasterGrid.covering(sr.Extent(100, 102, 0, 1), 0.02)
    raster = sr.Raster(grid, np.random.default_rng(1).random((2, *grid.shape)), ["a", "b"])
    events = sr.load_sample().catalog[np.arange(300)]
    found = {}
    for package in filter(find_spec, ("rasterio", "osgeo")):
        found[f"{package}.tif"] = squeeze(folder, f"{package}.tif", lambda path: sr.write_raster(raster, path), OSError)
        geotiff.optional_package = lambda name: None
    for name in ("events.gpkg", "events.csv"):
        found[name] = squeeze(folder, name, lambda path: sr.write_layer(events, path), OSError)
    return found


def plugin(folder):
    from qgis.core import QgsProcessingException

    from real_qgis import run
    from seismorisk import seismology as sr
    from seismorisk.plugin.project.file import write_project
    from seismorisk.seismology.io.staging import staged
    from seismorisk.seismology.studies.main_job.entries import Contents

    def grid(path):
        run("creategrid", EXTENT="100,110,0,10", CELL_WIDTH=0.5, OUTPUT=path)

    def table(path):
        grid(f"ogr:dbname='{path}' table=\"cells\" (geom)")

    def report(path):
        run("sequencehazard", OUTPUT="TEMPORARY_OUTPUT", REPORT=path)

    def project(path):
        with staged() as staging:
            write_project(staging.path_for(path), Contents("Maps", sr.Extent(100, 102, 0, 1), [], False))

    writers = {f"cells.{suffix}": grid for suffix in ("gpkg", "geojson", "xlsx", "csv", "shp", "ods", "kml", "fgb")}
    writers.update({"table.gpkg": table, "report.html": report, "maps.qgz": project})
    return {name: squeeze(folder, name, write, (QgsProcessingException, OSError)) for name, write in writers.items()}


if __name__ == "__main__":
    sys.stdout.write(json.dumps({"library": library, "plugin": plugin}[sys.argv[1]](Path(sys.argv[2]))))
    sys.stdout.flush()
    os._exit(0)  # QGIS can crash as Python tears it down
