"""What may travel to a Dask worker. The tests of a running cluster are with those of the algorithms."""

from dataclasses import dataclass

import numpy as np
import pytest

from cases import lines
from seismorisk import seismology as sr
from seismorisk.seismology.core.dask import worker
from seismorisk.seismology.core.dask.encoding import decode, encode
from seismorisk.seismology.core.messages import Message
from seismorisk.seismology.io.fault_defaults import FaultDefaults
from seismorisk.seismology.io.fault_fields import build_faults
from seismorisk.seismology.sources.aftershocks import Aftershocks


def test_a_whole_model_travels_without_the_packages_import_name():
    faults = build_faults(lines([[100, 0], [100.2, 0]]), [{"slip_rate": "2", "mmax": "6.5"}], FaultDefaults())[0]
    settings = sr.HazardSettings(models={sr.Regime.CRUST: {"Zhao 2006": 1}}, aftershocks=Aftershocks())
    model = sr.HazardModel(sr.PointSources.of(100, 0.1, 10, 3, 1, 5, 6), settings, tuple(faults))
    message = encode(model)
    assert "seismorisk" not in repr(message)
    assert np.array_equal(sr.hazard_curves(decode(message), 100, 0.2), sr.hazard_curves(model, 100, 0.2))


def test_a_message_keeps_its_template():
    found = decode(encode(Message("{SCHEDULER}: {fault}", fault=Message("{count} left", count=2))))
    assert found == "scheduler: 2 left"
    assert found.values["fault"].template == "{count} left"


def test_a_users_own_class_is_refused_before_it_is_sent():
    @dataclass(frozen=True)
    class Own(sr.HazardSettings):
        pass

    with pytest.raises(sr.InputError, match="Own is not part of SeismoRisk"):
        encode(Own())


@pytest.mark.parametrize(
    "path", [".core.resources:Path", ".hazard.curves:dataclass", ".hazard.curves:Calculator", ".gone:Old", "x:Y"]
)
def test_a_worker_builds_only_the_packages_own_records_and_functions(path):
    complaint, result = worker.run(sr.__version__, "token", {"class": path, "items": []}, encode(()))
    assert f"has no {path}" in decode(complaint)
    assert result is None
