import pytest

import examples
import real_qgis


@pytest.fixture(scope="session", autouse=True)
def qgis():
    return real_qgis.start()


@pytest.fixture(scope="session")
def inputs(qgis, tmp_path_factory):
    return examples.prepare(tmp_path_factory.mktemp("inputs"))


@pytest.fixture(scope="session")
def sample(inputs):
    """The imported simulated catalogue."""
    return inputs["adddistances"]["INPUT"]
