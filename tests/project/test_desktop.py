"""The real desktop under Xvfb, with a clean profile and no network."""

import json
import os
import re
import shutil
import subprocess

import pytest

from cases import ROOT
from seismorisk.scripts.make_zip import build

SETTINGS = (
    "[qgis]\ncheckVersion=false\n[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[PythonPlugins]\nprocessing=true\n"
)


def seen_in_the_desktop(scene, tmp_path):
    offline = ["unshare", "--net", "--map-root-user"] if os.geteuid() else ["unshare", "--net"]
    if not shutil.which("xvfb-run") or subprocess.run([*offline, "true"], check=False).returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "It needs xvfb-run, and leave to make a network namespace."
        )
    build(tmp_path)
    (profile := tmp_path / "profiles" / "default" / "QGIS").mkdir(parents=True)
    (profile / "QGIS3.ini").write_text(SETTINGS)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("QT_", "QGIS_"))}
    environment.update(DESKTOP_FOLDER=str(tmp_path), PATH=f"/usr/bin:{os.environ['PATH']}", HOME=str(tmp_path))
    environment["DESKTOP_SCENE"] = scene
    qgis = [shutil.which("qgis.bin") or "qgis", "--nologo", "--noversioncheck", "--profiles-path", tmp_path]
    script = ["--code", ROOT / "tests" / "support" / "desktop_script.py"]
    command = [*offline, "xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "timeout", "600", *qgis, *script]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (tmp_path / "seen.json").exists(), done.stderr
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert seen["errors"] == []
    return seen


def test_a_click_reports_on_the_top_hazard_map(tmp_path):
    shutil.copy(ROOT / "tests" / "release" / "saved" / "distances.tif", tmp_path)
    seen = seen_in_the_desktop("click_hazard_maps", tmp_path)
    assert '"old.tif": It has no record' in seen["old"]
    assert "no visible hazard map" in seen["outside"]
    assert seen["pixels"][0] > 1.5 * seen["pixels"][1]
    for name, pixel in zip(["upper", "lower", "reloaded"], [*seen["pixels"], seen["pixels"][1]]):
        assert float(re.search(r"PGA, g\s+([\d.]+)", seen[name])[1]) == pytest.approx(pixel, rel=0.01)
    assert seen["marker"] == [True, pytest.approx(625_193, abs=50), pytest.approx(10_013_819, abs=50)]
    saved = (tmp_path / "laporan é.html").read_text(encoding="utf-8")
    assert "upper é.tif" in saved
    assert "data:image/png" in saved
    assert not seen["checked after pan"]
    assert seen["left behind"] == [0, 0, 0]


def test_the_first_screen_is_the_hazard_map_under_its_context(tmp_path):
    seen = seen_in_the_desktop("first_screens", tmp_path)
    dialog, model = seen["dialog"], seen["model"]
    assert (dialog["crs"], model["crs"]) == ("EPSG:32747", "EPSG:3857")
    assert dialog["groups"] == ["Risk maps (SIMULATED DATA): peta é"]
    assert model["groups"] == ["Risk maps (SIMULATED DATA)", *dialog["groups"]]
    assert model["layouts"] == 2 * dialog["layouts"] >= 10
    assert [name.split(",")[0] for name in dialog["unfolded"]] == ["PGA"]
    for screen, (lon, lat) in ((dialog, (100.5, -1)), (model, (102, -3))):
        *context, hazard = screen["files"]
        assert (set(context), hazard) == ({"context.gpkg"}, "hazard.tif")
        assert screen["legend"][0].startswith("under ")
        west, east, south, north = screen["view"]
        assert ((west + east) / 2, (south + north) / 2) == pytest.approx((lon, lat), abs=0.05)
        assert 2 <= min(east - west, north - south) < 2.3
    assert re.search(r"PGA, g\s+[\d.]+", seen["clicked"])


def test_a_new_user_can_install_it_and_make_maps(tmp_path):
    seen = seen_in_the_desktop("use_the_plugin", tmp_path)
    assert seen["eastings"] == [500_000] * 6
    assert seen["sample"]["Simulated earthquakes"] == "RuleRenderer"
    assert {"hazard.tif", "intensity.tif", "recurrence.gpkg"} < set(seen["two at once"])
    assert sum(seen["temporal"]) == 1
    assert (seen["cancel"][0], seen["cancel"][2]) == (True, False)
    assert len(seen["batch"]) == 2
    assert seen["designer"] == [4, True]
    assert seen["after reload"] == [len(seen["dialogs"]), {"Declustered earthquakes": "RuleRenderer"}]


def test_the_menu_opens_dialogs_and_help_opens_the_manual_offline(tmp_path):
    seen = seen_in_the_desktop("use_the_menu_and_help", tmp_path)
    assert (seen["menu"][0], seen["menu"][-1], len(seen["menu"])) == ("Make risk maps…", "Help", 9)
    assert seen["toolbar"] == ["SeismoRisk_riskmaps", "SeismoRiskSiteReport"]
    assert seen["opened"] == {name: [name, "algorithms.md", name] for name in seen["opened"]}
    assert [page for page, _ in seen["trail"]] == ["index.md", "hazard.md", "faults.md"]
    assert seen["found"] == ["hazard.md", "epsilon"]
    assert seen["lost"] == {}
    for name, url in seen["help"].items():
        page, _, anchor = url.removeprefix("seismorisk-help:").partition("#")
        assert (f"## {anchor}\n" if anchor else f"| {name} |") in (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert seen["written"] == []
    assert seen["left behind"] == [True, True, []]
