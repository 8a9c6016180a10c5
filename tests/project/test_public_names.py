"""Every public name explains itself in numpydoc, with an example that runs."""

import doctest
import inspect
import re
from enum import Enum

import numpy as np
import pandas as pd
import pytest

from cases import ROOT
from seismorisk import seismology as sr


@pytest.mark.parametrize("name", sr.__all__)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestFinder().find(getattr(sr, name), name, globs={"sr": sr, "np": np, "pd": pd})
    runner = doctest.DocTestRunner(
        optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE | doctest.IGNORE_EXCEPTION_DETAIL
    )
    results = [runner.run(example) for example in examples]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("name", sr.__all__)
def test_every_parameter_is_described(name):
    definition = getattr(sr, name)
    described = set(
        re.findall(r"\w+", " ".join(re.findall(r"(?m)^([\w, *]+?)(?: : .*)?$", inspect.getdoc(definition))))
    )
    if inspect.isclass(definition) and issubclass(definition, Enum):
        assert set(definition.__members__) <= described
    elif inspect.isfunction(definition) or inspect.isfunction(definition.__init__):
        assert set(inspect.signature(definition).parameters) <= described
    if inspect.isfunction(definition) and inspect.signature(definition).return_annotation != "None":
        assert "Returns" in described


def test_the_library_page_names_the_whole_api():
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in sr.__all__ if not re.search(rf"`{name}\b", page)] == []


def test_the_library_pages_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page)), {})
    assert {"maps", "pga.tif", "pga.html"} <= {path.name for path in tmp_path.iterdir()}
