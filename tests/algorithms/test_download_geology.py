"""Download geology, and the model that uses it, against servers on loopback."""

import threading
import zipfile

import pytest
from osgeo import ogr
from qgis.core import QgsExpression, QgsExpressionContext

import fdsn_server
import geology_mirror
from examples import TRENCH
from geology_mirror import FAULTS, ONE_ROW, SILENCE, STEPS, TOWNS, Mirror
from real_qgis import Log, algorithm, column, new_context, refusal, run, vector
from seismorisk.seismology.io.geology import files, homes

MODEL, EVENTS, FOLDER = "From download to risk maps", "downloadcatalog_1:Earthquakes", "riskmaps_2:Folder for the maps"
EXTENT = "99,101,-2,0"


@pytest.fixture(autouse=True)
def public_homes(monkeypatch, tmp_path_factory):
    """Whatever goes wrong, a request for a public home ends up at this mirror."""
    monkeypatch.setenv("SEISMORISK_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setattr(files, "FIRST_WAIT_S", 0.01)
    with Mirror() as public:

        def moved(home):
            return home._replace(address=f"{public.url}/{home.name}")

        for name in ("FAULTS", "PLATE_STEPS", "VOLCANOES", "TOWNS"):
            monkeypatch.setattr(homes, name, moved(getattr(homes, name)))
        monkeypatch.setattr(homes, "REGIONS", {region: moved(home) for region, home in homes.REGIONS.items()})
        yield public


def run_model(tmp_path, log=None, **parameters):
    """The tables of the geology that the maps used."""
    query = {"EXTENT": f"{EXTENT} [EPSG:4326]", "SERVICE": 4, "URL": fdsn_server.shared().url, "START": "2000-01-01"}
    outputs = {EVENTS: tmp_path / "events.gpkg", FOLDER: tmp_path / "maps"}
    run(MODEL, log, **query, PIXEL_SIZE=0.5, **parameters, **outputs)
    tables = {layer.GetName() for layer in ogr.Open(str(tmp_path / "maps" / "context.gpkg"))}
    return tables & {"fault", "subduction", "volcano"}


def test_only_the_outputs_that_are_asked_for_are_fetched(tmp_path, public_homes):
    outputs = {"SUBDUCTION": tmp_path / "trench.shp", "CITIES": tmp_path / "towns.gpkg"}
    run("downloadgeology", EXTENT="178,182,-19,-16", **outputs)
    assert public_homes.asked == [STEPS, TOWNS]
    assert list(column(outputs["SUBDUCTION"], "dip_dir")) == ["right"]
    assert list(column(outputs["CITIES"], "credit")) == [homes.TOWNS_CREDIT]


def test_a_failure_writes_nothing(tmp_path):
    outputs = {"SUBDUCTION": tmp_path / "trench.gpkg", "FAULTS": tmp_path / "faults.gpkg"}
    with Mirror({FAULTS: b"<html>Sign in</html>"}, script=[ONE_ROW]) as mirror:
        assert "a web page came" in refusal("downloadgeology", EXTENT=EXTENT, URL=mirror.url, **outputs)
        assert mirror.asked == [STEPS, STEPS, FAULTS]
    assert not list(tmp_path.iterdir())


def test_a_silent_mirror_can_be_cancelled(tmp_path):
    log = Log()
    with Mirror(script=[SILENCE]) as mirror:
        threading.Thread(target=lambda: mirror.silent.wait(30) and log.cancel()).start()
        assert not run("downloadgeology", log, EXTENT=EXTENT, URL=mirror.url, FAULTS=tmp_path / "faults.gpkg")
        assert mirror.asked == [STEPS]
    assert not list(tmp_path.iterdir())


def test_the_model_downloads_geology_and_credits_it(tmp_path):
    assert run_model(tmp_path, GEOLOGY_URL=geology_mirror.shared().url) == {"fault", "subduction", "volcano"}
    assert vector(tmp_path / "events.gpkg").extent().width() > 6
    page = (tmp_path / "maps" / "report.html").read_text(encoding="utf-8")
    with zipfile.ZipFile(next((tmp_path / "maps").glob("*.qgz"))) as archive:
        project = "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".qgs"))
    for credit in (homes.FAULTS_CREDIT, homes.PLATES_CREDIT, homes.VOLCANOES_CREDIT, homes.REGIONS_CREDIT):
        assert credit in page
        assert credit in project
    assert "no events beyond the extent" not in page


def test_the_model_prefers_the_users_layers(tmp_path, public_homes):
    assert run_model(tmp_path, GEOLOGY=1, SUBDUCTION=TRENCH) == {"fault", "subduction", "volcano"}
    page = (tmp_path / "maps" / "report.html").read_text(encoding="utf-8")
    assert homes.FAULTS_CREDIT in page
    assert homes.PLATES_CREDIT not in page
    assert TOWNS in public_homes.asked


def test_the_model_contacts_no_other_host_than_its_own_service(tmp_path, public_homes):
    log, table = Log(), tmp_path / "volcanoes.csv"
    table.write_text("name;lon;lat\nOne;100,5;-0,4\nTwo;101,3;-1,7\n", encoding="utf-8")
    assert run_model(tmp_path, log, VOLCANOES=table) == {"volcano"}
    assert not public_homes.asked
    assert any("Geology is not downloaded" in warning for warning in log.warnings)


@pytest.mark.parametrize(
    ("given", "wanted"),
    [({}, True), ({"URL": "", "GEOLOGY": "0"}, True), ({"URL": "theirs"}, False), ({"GEOLOGY": "2"}, False)],
)
def test_when_the_model_downloads_geology(given, wanted):
    """A run with no URL would ask the real service, so only the model's condition is tried."""
    model = algorithm(MODEL)
    (source,) = model.childAlgorithm("downloadgeology_3").parameterSources()["DOWNLOAD"]
    scope = model.createExpressionContextScopeForChildAlgorithm("downloadgeology_3", new_context(), given, {})
    context = QgsExpressionContext()
    context.appendScope(scope)
    assert bool(QgsExpression(source.expression()).evaluate(context)) == wanted
