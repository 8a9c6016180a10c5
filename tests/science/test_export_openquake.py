"""What an exported OpenQuake job holds, what is refused, and what becomes of its folder."""

import configparser
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import invented_arc
import numpy as np
import pandas as pd
import pytest
from geopandas import GeoDataFrame
from shapely.geometry import LineString

import seismology as sr
from seismology.cli.main import main
from seismology.core.progress import SILENT
from seismology.sources.faults.surface import Surface
from seismology.sources.ruptures import Scaling

POINT = sr.PointSources.of(100, 0, 10, 4, 1, 5, 7)
SITE = (100.2, 0)


def export(model, folder, sites=SITE, **more):
    return sr.export_openquake(model, folder, sites, **{"progress": SILENT, **more})


def found(path, tag):
    return ElementTree.parse(path).findall(f".//{{*}}{tag}")


def values(node, tag):
    return np.array(node.find(f".//{{*}}{tag}").text.split(), dtype=float)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def faults():
    return invented_arc.faults()


@pytest.mark.parametrize("seed", range(4))
def test_points_keep_their_number_of_earthquakes_and_their_mean_magnitude(tmp_path, seed):
    random = np.random.default_rng(seed)
    lon, b, mmin = 175 + np.arange(40) / 4, random.uniform(0.7, 1.3, 40), random.uniform(4.5, 6.5, 40).round(3)
    span, regime = random.uniform(0.02, 2.5, 40).round(3), random.integers(0, 3, 40)
    points = sr.PointSources.of(lon, -20, np.array([10, 30, 120])[regime], 4, b, mmin, mmin + span, regime)
    export(sr.HazardModel(points, sr.HazardSettings(mag_step=(0.1, 0.05)[seed % 2])), tmp_path)

    count, total = np.zeros((2, 40))
    for source in found(tmp_path / "points_1.xml", "multiPointSource"):
        east = values(source, "posList")[::2]
        assert (np.abs(east) <= 180).all()
        rates = np.split(values(source, "occurRates"), np.cumsum(values(source, "lengths")).astype(int)[:-1])
        for row, first, own in zip(np.round((east % 360 - 175) * 4).astype(int), values(source, "min_mag"), rates):
            count[row] += own.sum()
            total[row] += own @ (first + values(source, "bin_width") * np.arange(len(own)))
    beta = b * np.log(10)
    np.testing.assert_allclose(count, 10 ** (4 - b * mmin) - 10 ** (4 - b * (mmin + span)), rtol=2e-4)
    np.testing.assert_allclose(total / count, mmin + 1 / beta - span / np.expm1(beta * span), atol=0.004)


def test_a_fault_is_simple_only_if_it_dips_one_way_and_keeps_its_trace(tmp_path, faults):
    export(sr.HazardModel(faults=faults), tmp_path)
    simple, curved = (found(tmp_path / "faults_1.xml", f"{kind}FaultSource") for kind in ("simple", "complex"))
    assert [source.get("name") for source in simple] == ["Vertical", "Thrust"]
    assert {source.get("name") for source in curved} == {"Normal", "Trench"}
    assert not found(tmp_path / "faults_1.xml", "intermediateEdge"), "OpenQuake can stall on one"
    lon, lat = values(simple[1], "posList").reshape(-1, 2).T
    assert lon[[0, -1]] == pytest.approx([101.1, 100.6], abs=1e-4)
    np.testing.assert_allclose(lat, np.interp(lon, [100.85, 101.1], [0.3, 0.25]), atol=1e-4)
    for fault in faults:
        own = [source for source in simple + curved if source.get("name") == fault.name]
        assert sum(values(source, "occurRates").sum() for source in own) == pytest.approx(fault.annual_rate, rel=1e-5)


@pytest.mark.parametrize("west", [100, 179.75])
@pytest.mark.parametrize("turn", [(0.2, -0.1), (0.1, 0)], ids=["crosses", "touches"])
def test_a_trace_that_meets_itself_is_refused_by_name(tmp_path, west, turn):
    loop = np.array([(0, 0), (0.1, 0), (0.3, 0), (0.3, 0.1), turn, (0.6, -0.2)])
    traces = [LineString(places + np.array([west, 0])) for places in (loop, loop[[0, 2, 3, 5]])]
    fields = {"name": ["Loop", "Bent"], "dip": 90, "slip_rate": 2}
    faults = sr.read_faults(GeoDataFrame(fields, geometry=traces, crs="EPSG:4326"), progress=SILENT)
    with pytest.raises(sr.InputError, match="traces of Loop cross"):
        export(sr.HazardModel(faults=faults), tmp_path)
    assert not list(tmp_path.iterdir())


def test_any_name_stays_text_and_ids_are_valid(tmp_path, faults):
    named = [replace(faults[0], name=name) for name in ('<a b="c">&amp;]]>', "Sésar\x00\x1b\ud800", "", "")]
    export(sr.HazardModel(POINT, faults=named), tmp_path)
    sources = found(tmp_path / "faults_1.xml", "simpleFaultSource")
    assert [source.get("name") for source in sources[:2]] == ['<a b="c">&amp;]]>', "Sésar   "]
    ids = [source.get("id") for source in sources + found(tmp_path / "points_1.xml", "multiPointSource")]
    assert len(set(ids)) == 5 and all(re.fullmatch(r"[a-z0-9_]{1,75}", each) for each in ids)


def test_settings_and_ground_reach_the_job(tmp_path):
    models = {"crust": {"Boore 2014": 1, "Zhao 2006": 1, "Akkar 2014": 1}}
    settings = sr.HazardSettings("PGA, SA(0.2)", models, max_distance_km=150, truncation=np.inf)
    model = sr.HazardModel(replace(POINT, simulated=True), settings)
    job = export(model, tmp_path, invented_arc.SITES, levels_g=[0.3, 0.1], return_periods=[100], **invented_arc.GROUND)
    parser = configparser.ConfigParser()
    parser.read(job)
    keys = {key: value for section in parser.values() for key, value in section.items()}
    assert json.loads(keys["intensity_measure_types_and_levels"]) == {"PGA": [0.1, 0.3], "SA(0.2)": [0.1, 0.3]}
    assert json.loads(keys["maximum_distance"]) == {"Active Shallow Crust": 150}
    assert float(keys["poes"]) == pytest.approx(1 - np.exp(-float(keys["investigation_time"]) / 100), rel=1e-5)
    assert keys["truncation_level"] == "99" and "SIMULATED" in keys["description"]
    weights = [float(node.text) for node in found(tmp_path / "gmpe_logic_tree.xml", "uncertaintyWeight")]
    assert weights == pytest.approx([1 / 3] * 3) and sum(weights) == pytest.approx(1, abs=1e-14)
    sites = pd.read_csv(tmp_path / "site_model.csv", na_values=[-999])
    pd.testing.assert_frame_equal(sites[list(invented_arc.SITES)], invented_arc.SITES)


def test_without_sites_a_grid_covers_the_sources(tmp_path):
    export(sr.HazardModel(sr.PointSources.of([178, -178], [-20, -16], 10, 4, 1, 5, 7)), tmp_path, None, vs30=400)
    sites = pd.read_csv(tmp_path / "site_model.csv")
    assert 10 < len(sites) < 150 and set(sites.vs30) == {400}
    assert sites.lon.abs().between(170, 180).all() and sites.lon.min() < 0 < sites.lon.max()


def test_paths_that_differ_only_in_slip_share_their_points(tmp_path, faults):
    branches = sr.SourceBranches(b_shifts={-0.1: 1, 0.1: 3}, slip_factors={0.5: 1, 1: 1})
    export(sr.HazardModel(POINT, faults=faults[:1], branches=branches), tmp_path)
    tree = tmp_path / "source_model_logic_tree.xml"
    files = [node.text.split() for node in found(tree, "uncertaintyModel")]
    assert [points for points, _ in files] == ["points_1.xml"] * 2 + ["points_2.xml"] * 2
    assert [float(node.text) for node in found(tree, "uncertaintyWeight")] == [0.125, 0.125, 0.375, 0.375]
    half, whole = (values(ElementTree.parse(tmp_path / name), "occurRates") for _, name in files[:2])
    np.testing.assert_allclose(half, whole / 2, rtol=1e-5)

    export(sr.HazardModel(POINT, branches=branches), tmp_path)
    assert [node.text for node in found(tree, "uncertaintyModel")] == ["points_1.xml", "points_2.xml"]
    assert not list(tmp_path.glob("faults*"))


def test_a_hypocentre_outside_its_layer_is_moved_with_a_warning(tmp_path):
    with pytest.warns(sr.SeismologyWarning, match="1 point source .crust. lies outside .* 0 to 20 km"):
        sr.export_openquake(sr.HazardModel(replace(POINT, depth_km=33)), tmp_path, SITE)
    assert found(tmp_path / "points_1.xml", "hypoDepth")[0].get("depth") == "20"


def test_what_openquake_cannot_express_is_refused_by_name(tmp_path, faults):
    cases = {
        "main shocks only": sr.HazardModel(POINT, sr.HazardSettings(aftershocks=sr.Aftershocks())),
        '"Cornell 1979". Choose among Boore': sr.HazardModel(POINT, sr.HazardSettings(models={0: "Cornell 1979"})),
        "site term.. Choose among Somerville 2009": sr.HazardModel(replace(POINT, regime="stable")),
        "ruptures on Vertical": sr.HazardModel(faults=replace(faults[0], scaling=Scaling((-4.2, 1.0)))),
    }
    for words, model in cases.items():
        with pytest.raises(sr.InputError, match=words):
            export(model, tmp_path / "job")
    with pytest.raises(sr.InputError, match="Rows 1 and 3"):
        export(sr.HazardModel(POINT), tmp_path / "job", ([100, 101, 100.000001], 0))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["job.ini", "points_1.xml", "export.sha256"])
def test_a_file_of_the_user_or_an_edited_one_is_never_replaced(tmp_path, name):
    for was_exported in (False, True):
        folder = tmp_path / str(was_exported)
        folder.mkdir()
        if was_exported:
            export(sr.HazardModel(POINT), folder)
        (folder / name).write_text("mine")
        before = contents(folder)
        with pytest.raises(sr.InputError, match=name):
            export(sr.HazardModel(POINT.times(2)), folder)
        assert contents(folder) == before


def test_a_cancelled_export_leaves_the_earlier_one(tmp_path):
    export(sr.HazardModel(POINT), tmp_path)
    before, done = contents(tmp_path), []
    with pytest.raises(sr.Cancelled):
        progress = replace(SILENT, on_fraction=done.append, is_cancelled=lambda: bool(done))
        export(sr.HazardModel(POINT.times(2)), tmp_path, (101, 1), progress=progress)
    assert contents(tmp_path) == before


def test_the_command_writes_what_the_library_does(tmp_path):
    POINT.to_frame().drop(columns="geometry").assign(lon=100, lat=0).to_csv(tmp_path / "points.csv", index=False)
    invented_arc.SITES.to_csv(tmp_path / "sites.csv", index=False)
    given = ["--point-sources", tmp_path / "points.csv", "--sites", tmp_path / "sites.csv", "--vs30-field", "vs30"]
    assert main(["export", *map(str, given), "--out", str(tmp_path / "command"), "-q"]) == 0
    export(sr.HazardModel(POINT), tmp_path / "library", invented_arc.SITES, vs30_field="vs30")
    assert contents(tmp_path / "command") == contents(tmp_path / "library")


def test_a_tightly_curved_trench_is_named(tmp_path, faults):
    bend = np.linspace(-1, 1, 21)
    tight, straight = (Surface.under(100 - 3 * bend, sag * bend**2, 14, 7, 48, 2.5) for sag in (0.7, 0))
    trenches = [replace(faults[3], name="Tight", surface=tight), replace(faults[3], name="Straight", surface=straight)]
    with pytest.warns(sr.SeismologyWarning, match="can differ by over 3 %: Tight.$"):
        sr.export_openquake(sr.HazardModel(faults=trenches), tmp_path, SITE)


def test_a_short_reach_is_warned_of_for_a_model_of_hypocentral_distance(tmp_path):
    slab = sr.PointSources.of(100, 0, 110, 4, 1, 5, 7, "slab")
    settings = sr.HazardSettings(models={"slab": {"BC Hydro": 1, "Zhao 2006": 1}}, max_distance_km=200)
    with pytest.warns(sr.SeismologyWarning, match="^For BC Hydro, we measure max_distance_km to the hypocentre"):
        sr.export_openquake(sr.HazardModel(slab, settings), tmp_path, SITE)
