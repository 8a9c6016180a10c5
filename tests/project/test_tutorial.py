"""The tutorial's commands, as they are written, with the downloads sent to servers on loopback."""

import os
import re
import shlex
import subprocess

import numpy as np

import fdsn_server
import geology_mirror
from cases import ROOT
from seismorisk import seismology as sr

ON_LOOPBACK = """#!/bin/sh
case "$2" in
*:downloadcatalog) set -- "$@" URL={catalog} ;;
*:downloadgeology) set -- "$@" URL={geology} ;;
*[Dd]ownload*) echo "No server on loopback stands in for $2." >&2 && exit 1 ;;
esac
exec {script} "$@"
"""


def test_the_commands_lead_from_an_extent_to_a_printed_map(tmp_path):
    commands = re.findall(r"(?s)```sh\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"))
    script = shlex.quote(str(ROOT / "scripts" / "qgis_process.sh"))
    (stand_in := tmp_path / "scripts" / "qgis_process.sh").parent.mkdir()
    stand_in.write_text(
        ON_LOOPBACK.format(catalog=fdsn_server.shared().url, geology=geology_mirror.shared().url, script=script)
    )
    stand_in.chmod(0o755)
    environment = {**os.environ, "HOME": str(tmp_path)}
    shell = ["sh", "-ec", "\n".join(commands)]
    done = subprocess.run(shell, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]

    folder = tmp_path / "sumatra"
    assert (folder / "maps" / "map_sheets.pdf").read_bytes().startswith(b"%PDF")
    assert {"report.html", "riskmaps.qgz"} <= {path.name for path in (folder / "maps").iterdir()}
    lon, lat = np.meshgrid(np.arange(98.52, 103), np.arange(-3.52, 1))
    at_once, in_steps = (
        sr.read_raster(path).sample(lon.ravel(), lat.ravel())[0]
        for path in (folder / "maps" / "hazard.tif", folder / "hazard.tif")
    )
    assert 0.2 < at_once.max() < 2
    np.testing.assert_allclose(in_steps, at_once, rtol=0.03)
