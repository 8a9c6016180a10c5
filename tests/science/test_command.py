"""The command seismorisk."""

import io
import json
import os
import pty
import signal
import subprocess
import sys

import geopandas
import pytest

from cases import ROOT, SAMPLE
from seismorisk import seismology as sr
from seismorisk.seismology.cli.grammar import COMMANDS
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.cli.terminal import Terminal

CATALOG = SAMPLE / "simulated_catalog.csv"
COMMAND = [sys.executable, "-m", "seismology"]


def run(line, *paths):
    """Each {} in the line is one path."""
    names = iter(map(str, paths))
    return main([next(names) if word == "{}" else word for word in line.split()])


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", [declare.__name__.rstrip("_") for declare in COMMANDS])
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit) as stopped:
        main([command, "--help"])
    assert stopped.value.code == 0
    assert "--out" in capsys.readouterr().out


def test_the_sample_is_mapped_without_a_warning(tmp_path, capsys):
    assert run("maps --sample --pixel-size 0.25 --out maps") == 0
    assert "Warning" not in capsys.readouterr().err
    districts = geopandas.read_file("maps/districts.gpkg").set_index("name")
    assert districts.deaths_per_million["Mahoni"] > 3 * districts.deaths_per_million["Tembesu"]  # on the fault, and far
    assert "Mahoni" in (tmp_path / "maps" / "report.html").read_text(encoding="utf-8")


def test_every_layer_of_the_sample_is_marked_as_simulated():
    assert all("simulated" in geopandas.read_file(path) for path in SAMPLE.iterdir())


def test_a_job_is_checked_or_run(tmp_path):
    job = sr.load_sample().openquake_job
    assert run("job {} --check", job) == 0
    assert run("job {} --maps maps.csv --extent 100,101,-1,0", job) == 1
    assert not list(tmp_path.iterdir())
    outputs = "--out c.csv --maps m.gpkg --source-lines l.gpkg --raster r.tif --summary s.json"
    assert run(f"job {{}} {outputs} --extent 100,101,-1,0 --pixel-size 0.5", job) == 0
    assert (tmp_path / "c.csv").read_text(encoding="utf-8-sig").startswith("site_id,imt,level_g,mean,q16,q84")
    assert json.loads((tmp_path / "s.json").read_text())["realizations"] == 8


def test_the_steps_chain_from_a_file_to_hazard(tmp_path):
    trench = SAMPLE / "schematic_trench.geojson"
    (tmp_path / "sites.csv").write_text("name,lon,lat\nPadang,100.25,-0.75\n")
    assert run("import {} --out events.gpkg --rejected rejected.csv --min-mag 4.3 -q", CATALOG) == 0
    assert run("audit events.gpkg --out gaps.gpkg --summary audit.json -q") == 0
    assert run("decluster events.gpkg --out all.csv --mainshocks main.gpkg -q") == 0
    assert run("recurrence events.gpkg --gaps gaps.gpkg --mc 4.5 --out b.gpkg --report b.html -q") == 0
    assert run("extremes events.gpkg --method gumbel --block quarter --out largest.csv -q") == 0
    assert run("rates events.gpkg --pixel-size 0.5 --out rates.tif -q") == 0
    assert run("sources main.gpkg --subduction {} --pixel-size 0.5 --out sources.gpkg -q", trench) == 0
    model = "--point-sources sources.gpkg --return-periods 475 --vs30 400"
    assert run(f"hazard {model} --extent 100,101,-1,0 --pixel-size 0.5 --out pga.tif -q") == 0
    assert run(f"curves {model} --sites sites.csv --out curves.csv --summary site.json -q") == 0

    fit = geopandas.read_file("b.gpkg")
    assert (fit.mc[0], fit.b[0]) == pytest.approx((4.5, 1), abs=0.08)
    assert geopandas.read_file("events.gpkg").mag.min() == 4.3
    assert json.loads((tmp_path / "site.json").read_text())["inputs"]["--vs30"] == 400
    curve = geopandas.read_file("curves.csv").query("imt == 'PGA'").astype({"level_g": float, "annual_rate": float})
    at_padang = sr.read_raster("pga.tif").sample(100.25, -0.75)[0]
    rarer = curve.annual_rate < 1 / 475
    assert curve.level_g[~rarer].max() * 0.98 < at_padang < curve.level_g[rarer].min() * 1.02


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("maps", "a catalogue or --sample"),
        ("maps missing.csv", "no such file"),
        ("maps --sample --extent -125,-114,32,42", "No event lies in the extent"),
        ("maps --sample --vs30 7", "--vs30 is 7"),
        ("maps --sample --crust-models Banana", 'no crust model "Banana"'),
        ("maps --sample --model-preset sni", '--model-preset is "sni". Choose among the presets gem-idn-2017'),
        ("maps --sample --crust-weights 1,2", "one for each of Boore 2014"),
        ("import {} --out {}", "also an input"),
        ("rates {} --out rates.png", "End its name in .tif"),
        ("decluster {} --out a.gpkg --mainshocks a.gpkg", "Two outputs"),
    ],
)
def test_bad_input_gives_one_line_and_no_files(line, words, capsys, tmp_path):
    assert run(f"{line} -q", CATALOG, CATALOG) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.startswith("Error: ")
    assert words in printed.err
    assert printed.err.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_users_text_cannot_steer_the_terminal():
    Terminal(stream := io.StringIO(), verbose=False, quiet=False).say("a\x1b[2Jb")
    assert stream.getvalue() == "a [2Jb\n"


def test_a_terminal_gets_a_bar_and_ctrl_c_leaves_nothing(tmp_path):
    screen, terminal = pty.openpty()
    words = ["maps", "--sample", "--pixel-size", "0.01", "--out", tmp_path / "maps"]
    with subprocess.Popen([*COMMAND, *words], cwd=ROOT, stderr=terminal) as process:
        shown = b""
        while b"%" not in shown.partition(b"\r[")[2]:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert b"Cancelled" in os.read(screen, 65536)
    assert not list(tmp_path.iterdir())
