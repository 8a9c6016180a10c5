import numpy as np
import pytest

from cases import ROOT, table
from seismorisk.seismology.core.errors import InputError
from seismorisk.seismology.ground_motion import MODELS
from seismorisk.seismology.ground_motion.base import Scenario
from seismorisk.seismology.ground_motion.imt import parse_imts

TABLES = {
    "BooreEtAl2014": (0, 0),
    "ZhaoEtAl2006Asc": (0, 1),
    "SadighEtAl1997": (0, 2),
    "AbrahamsonEtAl2015SInter": (1, 0),
    "ZhaoEtAl2006SInter": (1, 1),
    "AbrahamsonEtAl2015SSlab": (2, 0),
    "ZhaoEtAl2006SSlab": (2, 1),
}


@pytest.mark.parametrize("name", TABLES)
def test_models_match_openquake(name):
    regime, index = TABLES[name]
    model, rows = MODELS[regime][index], table(ROOT / "tests" / "reference" / "gmm" / f"{name}.csv")
    depth, rake, backarc = (rows.get(key, 0) for key in ("hypo_depth", "rake", "backarc"))
    scenario = Scenario.of(rows["mag"], rows[model.distance], depth, rows["vs30"], rake, backarc)
    for imt in ("PGA", "SA(0.2)", "SA(1.0)"):
        mean, sigma = np.broadcast_arrays(*model.predict(parse_imts(imt)[0], scenario))
        own = rows["imt"] == imt
        assert mean[own] == pytest.approx(rows["mean_ln_g"][own], abs=1e-7)
        assert sigma[own] == pytest.approx(rows["sigma_total"][own], abs=1e-7)


def test_the_dialogs_list_the_models_in_order():
    pytest.importorskip("qgis")
    from seismorisk.plugin.hazard_parameters import MODEL_NAMES

    assert {regime.name: tuple(model.name for model in models) for regime, models in MODELS.items()} == MODEL_NAMES


def test_periods_between_those_tabulated_are_interpolated_and_beyond_them_refused():
    model, scenario = MODELS[1][0], Scenario.of(8, 100)
    assert model.predict(1.0, scenario)[0] > model.predict(1.2, scenario)[0] > model.predict(1.5, scenario)[0]
    with pytest.raises(InputError, match="has no SA"):
        model.predict(30, scenario)
    with pytest.raises(InputError, match="Unknown intensity measure"):
        parse_imts("PGV")


def test_interpolation_is_linear_in_log_period():
    model, scenario = MODELS[1][0], Scenario.of(8, 100)
    low, between, high = (model.predict(period, scenario)[0] for period in (1.0, 1.5**0.25, 1.5))
    assert between == pytest.approx(0.75 * low + 0.25 * high)
