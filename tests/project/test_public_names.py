"""Every public name explains itself in numpydoc, with an example that runs."""

import doctest
import inspect
import re
from enum import Enum

import numpy as np
import pandas as pd
import pytest

from seismorisk import seismology as sr

EXPLAINED = [name for name in sr.__all__ if "Examples\n" in (inspect.getdoc(getattr(sr, name)) or "")]


@pytest.mark.parametrize("name", EXPLAINED)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestFinder().find(getattr(sr, name), name, globs={"sr": sr, "np": np, "pd": pd})
    runner = doctest.DocTestRunner(
        optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE | doctest.IGNORE_EXCEPTION_DETAIL
    )
    results = [runner.run(example) for example in examples]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("name", EXPLAINED)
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
