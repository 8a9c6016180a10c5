"""The presets of ground-motion models, in the library and the command."""

import pandas as pd
import pytest

from seismorisk import seismology as sr
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.ground_motion import BY_OPENQUAKE_NAME

TREES = {
    "gem-idn-2017": (
        dict.fromkeys(
            ["BooreEtAl2014", "CampbellBozorgnia2014", "ChiouYoungs2014", "CauzziEtAl2014", "ZhaoEtAl2006Asc"], 0.2
        ),
        dict.fromkeys(["AbrahamsonEtAl2015{}", "ZhaoEtAl2006{}", "ParkerEtAl2020{}", "KuehnEtAl2020{}"], 0.25),
    ),
    "gem-idn-2024": (
        {"BooreEtAl2014": 0.34, "CampbellBozorgnia2014": 0.33, "ChiouYoungs2014": 0.33},
        {"AbrahamsonGulerce2020{}Cascadia": 0.34, "ZhaoEtAl2006{}": 0.33, "KuehnEtAl2020{}Cascadia": 0.33},
    ),
}


@pytest.mark.parametrize("preset", TREES)
def test_a_preset_has_the_models_and_weights_of_its_tree(preset):
    crust, subduction = TREES[preset]
    for regime, tree, kind in zip(sr.Regime, (crust, subduction, subduction), ("", "SInter", "SSlab")):
        expected = [(BY_OPENQUAKE_NAME[name.format(kind)], pytest.approx(weight)) for name, weight in tree.items()]
        assert sr.HazardSettings(models=preset).weighted(regime) == expected
    assert sr.HazardSettings(models=preset.upper()) == sr.HazardSettings(models=preset)


@pytest.mark.parametrize("name", ["", "official", "Boore 2014"])
def test_other_text_is_refused(name):
    with pytest.raises(sr.InputError, match="gem-idn-2017, gem-idn-2024, or give models for each regime"):
        sr.HazardSettings(models=name)


def test_the_flag_takes_a_preset_and_warns_of_other_models(tmp_path, capsys):
    (tmp_path / "sources.csv").write_text("lon,lat,depth_km,a,b,mmin,mmax,regime\n100.1,0,10,4,1,5,7,crust\n")
    (tmp_path / "sites.csv").write_text("lon,lat\n100,0\n")

    def curves(*flags):
        files = ["--point-sources", tmp_path / "sources.csv", "--sites", tmp_path / "sites.csv"]
        assert main(["curves", *map(str, files), "--out", str(tmp_path / "out.csv"), *flags]) == 0
        return pd.read_csv(tmp_path / "out.csv")["annual_rate"].tolist(), capsys.readouterr().err

    names = "Boore 2014,Campbell-Bozorgnia 2014,Chiou-Youngs 2014"
    by_hand, _ = curves("--crust-models", names, "--crust-weights", "34,33,33")
    alone, quiet = curves("--model-preset", "gem-idn-2024")
    mixed, warning = curves("--model-preset", "gem-idn-2024", "--crust-models", "Zhao 2006", "--slab-weights", "1")
    assert mixed == alone == pytest.approx(by_hand)
    assert "not used" not in quiet
    assert "not used: --crust-models, --slab-weights" in warning
