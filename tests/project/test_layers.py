"""The order of the library's layers, and what may import what. Imports inside functions count too."""

import ast
from functools import cache
from graphlib import TopologicalSorter

import pytest

from cases import ROOT

LAYERS = [
    {"core"},
    {"geo"},
    {"figures"},
    {"tables"},
    {"catalog"},
    {"recurrence"},
    {"spatial"},
    {"temporal", "extremes"},
    {"spacetime"},
    {"quality"},
    {"sources", "ground_motion"},
    {"io"},
    {"hazard"},
    {"risk"},
    {"reports"},
    {"studies"},
    {"cli"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
FOLDERS = ("seismology", "plugin", "processing_algorithms")


def module_of(path):
    return path.relative_to(ROOT).with_suffix("").parts[: -1 if path.stem == "__init__" else None]


@cache
def imports():
    """For each module, those of the project that it imports."""
    paths = {module_of(path): path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")}
    found = {module: set() for module in paths}
    for module, path in paths.items():
        package = path.parent.relative_to(ROOT).parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*package[: len(package) + 1 - node.level], *filter(None, (node.module or "").split(".")))
                found[module] |= {(*base, name.name) if (*base, name.name) in paths else base for name in node.names}
    return found


def test_each_layer_imports_only_those_below_it():
    assert {path.parent.name for path in (ROOT / "seismology").glob("*/__init__.py")} == set(LEVEL)
    upwards = [
        (module, other)
        for module, others in imports().items()
        for other in others
        if module[0] == "seismology" and module[1:2] != other[1:2] and {*module[1:2]} & {*LEVEL} and other[1:]
        if LEVEL.get(other[1], LEVEL["studies"]) >= LEVEL[module[1]]  # api.py gathers all up to the studies
    ]
    assert not upwards


def test_there_are_no_circles():
    lazy = ("seismology",)  # it reads api.py, and imports nothing until a name is asked for
    order = TopologicalSorter({module: others - {lazy} for module, others in imports().items()})
    assert len(list(order.static_order())) == len(imports())


@pytest.mark.parametrize("path", sorted((ROOT / "processing_algorithms").glob("[a-z]*.py")), ids=lambda path: path.stem)
def test_an_algorithm_defers_one_import_at_most(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    deferred = [node for node in ast.walk(tree) if isinstance(node, (ast.Import, ast.ImportFrom)) and node.col_offset]
    assert len(deferred) <= 1
