from functools import cache

import pytest

import real_qgis
import recorded_runs


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """A copy of the files that the release saved."""
    real_qgis.start()
    return recorded_runs.copy_inputs(tmp_path_factory.mktemp("saved"))


@pytest.fixture(scope="session")
def outputs_of(saved, tmp_path_factory):
    """Gives a case's results and files, and runs it only once."""
    return cache(lambda case: recorded_runs.run_case(case, saved, tmp_path_factory.mktemp("case")))
