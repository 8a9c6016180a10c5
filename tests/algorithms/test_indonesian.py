"""All that an algorithm shows is in Indonesian: its words are those of the translation, and so are its numbers."""

import html
import json
import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from matplotlib.text import Text
from qgis.core import QgsLayoutItemLabel, QgsProcessingOutputLayerDefinition, QgsProject, QgsRasterLayer

from cases import ROOT, SAMPLE
from examples import destinations
from real_qgis import Log, algorithm, new_context, run, vector
from seismorisk import seismology as sr
from seismorisk.plugin.provider import ALGORITHMS
from seismorisk.scripts.messages import FIELD, templates
from seismorisk.seismology.core.messages import language

WORD = re.compile(r"(?<![\w.-])[A-Za-z][a-z]{2,}(?![\w-]|\.\w)")
ENGLISH_NUMBER = re.compile(r"(?<![\w.])(?:0\.\d+|\d+\.(?:\d{1,2}|\d{4,}))(?!\.?\d)|\d,\d{3},\d{3}")
AS_TYPED = re.compile(
    r'"[^"]*"|\S*/\S+/\S*|SA\([\d.]+\)|\d+\.\d+\.\d+|CC BY\S* 4\.0|NRML 0\.5|with site term|misalnya (?:\w+=|[-\d., ])+'
)
"""Quoted names, paths, intensity measures, versions, a model's name, and examples of what to type."""
KEPT = {
    "riskmaps": ("^Make risk maps$",),  # a title is translated as the plugin loads, as in the dialogs' test
    "downloadgeology": ("Trench again", "faults", "subduction", "volcanoes", "cities"),
    "etas": ("adalah -.*",),
    "openquakejob": ("An invented model.*", "Active Shallow Crust", "Subduction Interface", "point"),
}
"""Patterns of names from the inputs, names of outputs, and values to type."""


@cache
def english_words():
    """The words of the English templates that no translation has."""
    translated = json.loads((ROOT / "resources" / "translations" / "id.json").read_text(encoding="utf-8")).values()
    english, indonesian = (
        {word.lower() for text in texts for word in WORD.findall(AS_TYPED.sub(" ", FIELD.sub(" ", text)))}
        for texts in (templates(), translated)
    )
    return english - indonesian


def leaks(texts):
    found = {}
    for text in texts:
        bare = AS_TYPED.sub(" ", text)
        words = [word for word in WORD.findall(bare) if word.lower() in english_words()]
        if wrong := words + ENGLISH_NUMBER.findall(bare):
            found[text] = wrong
    return found


def page_texts(path):
    """All but the tables of parameters and files, whose values are as they were typed, and an English sheet."""
    skipped = r'<style>.*?</style>|<div class="table names">.*?</div>|<(article|a) [^>]*lang="en">.*?</\1>'
    page = re.sub(skipped, "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return [html.unescape(text) for text in re.split(r"<[^>]*>", page) + re.findall(r'alt="([^"]*)"', page)]


def layer_texts(layer):
    if isinstance(layer, QgsRasterLayer):
        return [label for label, _ in layer.renderer().legendSymbologyItems()]
    labels = [item.label() for item in layer.renderer().legendSymbolItems()] if layer.renderer() else []
    return labels + [field.alias() for field in layer.fields()]


def project_texts(path):
    project = QgsProject()
    assert project.read(str(path))
    texts = [layer.name() for layer in project.mapLayers().values()]
    for layout in project.layoutManager().printLayouts():
        texts += [layout.name(), *(item.text() for item in layout.items() if isinstance(item, QgsLayoutItemLabel))]
    return texts


READERS = {
    ".html": page_texts,
    ".gpkg": lambda path: layer_texts(vector(path)),
    ".tif": lambda path: layer_texts(QgsRasterLayer(str(path))),
    ".qgz": project_texts,
}


@pytest.fixture
def indonesian(inputs):
    sr.set_language("id")
    yield
    sr.set_language("en")


@pytest.fixture
def drawn(monkeypatch):
    """Every text that matplotlib draws, but for an English sheet."""
    texts, draw = [], Text.draw

    def recording(self, renderer):
        texts.extend([self.get_text()] * (self.get_visible() and language() == "id"))
        return draw(self, renderer)

    monkeypatch.setattr(Text, "draw", recording)
    return texts


def test_english_words_and_numbers_are_noticed():
    assert list(leaks(["3 earthquakes", "0.25 g", "M 5.5", '1.880 gempa, 0,25 g, SA(1.0), "earthquakes"'])) == [
        "3 earthquakes",
        "0.25 g",
        "M 5.5",
    ]


def given_names(parameters):
    """A user's own words stay as they are: the names of the files, and of the features in them."""
    paths = [each for value in parameters.values() for each in (value if isinstance(value, list) else [value])]
    names = {path.stem for path in paths if isinstance(path, Path)}
    for path in SAMPLE.glob("*.geojson"):
        names.update(re.findall(r'"name": ?"([^"]+)"', path.read_text(encoding="utf-8")))
    return sorted(map(re.escape, names), key=len, reverse=True)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_run_shows_no_english_and_writes_the_same_json(name, inputs, indonesian, drawn, tmp_path):
    log, context = Log(), new_context()
    run(name, log, context, **inputs[name], **destinations(name, tmp_path))
    texts = [*log.lines, *log.warnings, *drawn]
    texts += [details.name for details in context.layersToLoadOnCompletion().values()]
    for path in tmp_path.rglob("*"):
        texts += READERS.get(path.suffix, lambda path: [])(path)
    kept = "|".join([*given_names(inputs[name]), *KEPT.get(name, ())])
    own = re.compile(rf"(?<!\w)(?:{kept})(?!\w)")
    assert leaks(own.sub(" ", text) for text in texts) == {}
    for path in tmp_path.rglob("*.json"):
        assert not re.findall(r".{0,40}\b(?:gempa|tahun|dan|tidak|0,\d+ )\b.{0,40}", path.read_text(encoding="utf-8"))


def test_no_dialog_or_model_shows_english():
    """QGIS's locale is read as the plugin loads, so this takes a new process."""
    paths = os.pathsep.join(sys.path)
    environment = {**os.environ, "LC_ALL": "id_ID.UTF-8", "PYTHONPATH": paths}
    done = subprocess.run([sys.executable, "-m", "dialog_texts"], env=environment, capture_output=True, check=True)
    dialogs = json.loads(done.stdout)
    model = dialogs["seismorisk:Study 3 - Extreme magnitudes"]
    assert model["texts"][:2] == ["Studi 3 - Magnitudo ekstrem", "Model"]
    english = algorithm("Study 3 - Extreme magnitudes")
    assert model["names"] == [each.name() for each in english.parameterDefinitions()]
    assert leaks(text for dialog in dialogs.values() for text in dialog["texts"]) == {}


def test_a_models_layers_load_under_translated_names(indonesian):
    context, name = new_context(), "Study 5 - Sequence-based hazard"
    model = algorithm(name)
    outputs = [each.name() for each in model.destinationParameterDefinitions() if each.type() == "sink"]
    loaded = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", QgsProject.instance())
    assert set(outputs) <= set(run(name, Log(), context, **dict.fromkeys(outputs, loaded)))
    names = {details.name for details in context.layersToLoadOnCompletion().values()}
    assert names == {"Kurva bahaya", "Kurva menurut rumus studi"}
