"""Lists of numbers that can be read in two ways."""

import pytest

from seismorisk import seismology as sr
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.core.number_lists import read_list
from seismorisk.tests.support.cases import listening

PLAIN = {
    "RETURN_PERIODS": "475,2475|2475,475|50,100,200|100,475|72,475,2475|2, 475|2,5,10,100|474.561|475 975|10,25",
    "HORIZONS": "1,5,10,20|0.5,1|1,50|0.125",
    "PROBABILITIES": "10,2|2,10|10,5,2|10, 5|2.5",
    "LEVELS": "0.005,0.125|0.1,1,2|1.125|1e-3;0.1",
    "CRUST_WEIGHTS": "1,1|60,40|0.5,0,0.5|1,0|0, 1",
    "BAND_EDGES": "4,5,6,7|4,4.5,5",
    "EXTENT": "95,141,-11,6|0,10,0,5",
    "COMPLETENESS": "1964,5.5,1900,7|1964,5;1900,6|2000,0,1990,2",
}


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_list_passes_in_silence(name):
    progress, said = listening()
    for text in PLAIN[name].split("|"):
        typed = text.replace(",", " ").replace(";", " ").split()
        assert (read_list(text, name, progress), said) == (list(map(float, typed)), [])


@pytest.mark.parametrize(
    ("name", "text", "other"),
    [
        ("RETURN_PERIODS", "2,475", "2475"),
        ("RETURN_PERIODS", "475,2,475", "475, 2475"),
        ("RETURN_PERIODS", "2 475", "2475"),
        ("RETURN_PERIODS", "474,56", "474.56"),
        ("PROBABILITIES", "10,5", "10.5"),
        ("PROBABILITIES", "10; 2,5", "10, 2.5"),
        ("LEVELS", "1,5", "1.5"),
        ("SLAB_WEIGHTS", "0,1", "0.1"),
        ("CRUST_WEIGHTS", "0,6,0,4", "0.6, 0.4"),
        ("BAND_EDGES", "4,5,5,5", "4.5, 5.5"),
        ("COMPLETENESS", "1964; 5,5", "1964, 5.5"),
    ],
)
def test_a_doubtful_list_is_read_as_typed_with_a_warning(name, text, other):
    progress, said = listening()
    assert len(read_list(text, name, progress)) > len(other.split())
    assert len(said) == 1
    assert f"If you mean {other}, write" in said[0]


@pytest.mark.parametrize(
    ("name", "text", "other"),
    [
        ("RETURN_PERIODS", "2.475", "2475"),
        ("RETURN_PERIODS", "475,2.475", "475, 2475"),
        ("RETURN_PERIODS", "10.000", "10000"),
        ("RETURN_PERIODS", "10,000", "10000"),
        ("RETURN_PERIODS", "1.000.000", "1000000"),
        ("HORIZONS", "0,5", "0.5"),
        ("LEVELS", "0,1", "0.1"),
        ("LEVELS", "0,05, 0,2", "0.05, 0.2"),
        ("EXTENT", "95,5;141;-11;6", "95.5, 141, -11, 6"),
        ("OMORI_VALUES", "-1,67,0,91,0,05,1,08", "-1.67, 0.91, 0.05, 1.08"),
    ],
)
def test_a_list_that_is_likelier_to_mean_something_else_is_refused(name, text, other):
    with pytest.raises(sr.InputError, match=f"If you mean {other}, write"):
        read_list(text, name, listening()[0])


def test_the_command_names_its_flag(capsys, tmp_path):
    assert main(["maps", "a.csv", "--out", str(tmp_path / "maps"), "--return-periods", "475,2.475"]) == 1
    assert '--return-periods is "475,2.475"' in capsys.readouterr().err


@pytest.mark.parametrize(("years", "other"), [(2.475, "2475"), (2.5, "2500"), (474.56, None), (5, None)])
def test_return_periods_given_as_numbers_get_a_warning(years, other):
    model = sr.HazardModel(sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=6))
    progress, said = listening()
    sr.site_hazard(model, (100.2, 0), return_periods=[years], progress=progress)
    sr.hazard_raster(model, (99.5, 100.5, -0.5, 0.5), pixel_size=0.5, return_periods=[years], progress=progress)
    doubts = [message for message in said if "If you mean" in message]
    assert [f"mean {other}," in message for message in doubts] == ([True, True] if other else [])
