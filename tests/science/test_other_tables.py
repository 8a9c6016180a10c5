"""Sites, volcanoes, sources, outages and shocks, in files as people save them. Every value is invented."""

import numpy as np
import pandas as pd
import pytest

from seismorisk import seismology as sr
from seismorisk.seismology.hazard.designs import design_of
from seismorisk.seismology.io.reading import read_filled, read_layer, read_places

PLACES = [[107.5, 108.25], [-6.5, -7.25]]
PLAIN = "name,lon,lat\nA,107.5,-6.5\nB,108.25,-7.25\n"
LAYOUTS = {
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "titles": f"Schools of the district,,\nUpdated,2020,\n,,\n{PLAIN},,\n,,\n",
    "decimal commas": "nama;bujur;lintang\nA;107,5;-6,5\nB;108,25;-7,25\n",
    "hemisphere in the heading": "nama,Bujur (BT),Lintang (LS)\nA,107.5,6.5\nB,108.25,7.25\n",
    "hemisphere in a column": "name,lat,N/S,lon,E/W\nA,6.5,S,107.5,E\nB,7.25,S,108.25,E\n",
    "minutes": "name,Latitude,Longitude\nA,6°30'S,107°30'E\nB,7°15'S,108°15'E\n".encode("cp1252"),
    "a pair": 'nama,Koordinat\nA,"-6.5, 107.5"\nB,"-7.25, 108.25"\n',
    "units below": "name,lat,lon\n,(LS),(BT)\nA,6.5,107.5\nB,7.25,108.25\n",
    "prefixes": "site_id,site_lat,site_lon,population\n1,-6.5,107.5,12\n2,-7.25,108.25,40\n",
    "Spanish": "Nombre;Latitud;Longitud;Altura\nA;-6,5;107,5;12\nB;-7,25;108,25;40\n",
    "Russian": "Название;Широта;Долгота\nА;-6,5;107,5\nБ;-7,25;108,25\n",
    "Turkish": "Ad,Enlem,Boylam\nA,-6.5,107.5\nB,-7.25,108.25\n",
    "x and y": "X,Y,id\n107.5,-6.5,1\n108.25,-7.25,2\n",
    "spaces": "lon lat\n107.5 -6.5\n108.25 -7.25\n",
    "aligned": "name   lon     lat\nA      107.5   -6.5\nB      108.25  -7.25\n",
    "dashes": PLAIN.replace("\n", "\n,-,-\n", 1),
    "a comment": f"# made up\n{PLAIN}# the end\n",
    "a borehole": "name,lon,lat,depth,date,m\nA,107.5,-6.5,2500,soon,44\nB,108.25,-7.25,3100,later,x\n",
    "repeated headings": "name,name,,lon,lat\nA,a,1,107.5,-6.5\nB,b,2,108.25,-7.25\n",
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def places(given):
    notes, warnings = [], []
    layer = read_places(given, "{SITES}", sr.Progress(info=notes.append, warn=warnings.append))
    return np.array(layer.positions()).tolist(), " ".join(notes), " ".join(warnings)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_places_and_no_warning(layout, saved):
    found, _, warnings = places(saved(LAYOUTS[layout]))
    assert (found, warnings) == (PLACES, "")


def test_blank_rows_are_skipped_with_a_note(saved):
    frame = pd.DataFrame(
        {"name": ["A", " ", "B", None], "x": [107.5, None, 108.25, None], "y": [-6.5, None, -7.25, None]}
    )
    for given in (frame, saved(f"{PLAIN},,\n,,\n")):
        found, notes, _ = places(given)
        assert found == PLACES
        assert "2 blank rows" in notes


@pytest.mark.parametrize(
    ("last", "said"),
    [("Source: a census,,", "footnote"), ("Total,215.75,-13.75", "total"), ("#3 School,107,-6", "starts with #")],
)
def test_a_skipped_row_that_may_be_a_site_gets_a_warning(last, said, saved):
    found, _, warnings = places(saved(PLAIN + last))
    assert found == PLACES
    assert said in warnings


def test_columns_known_only_by_their_cells_get_a_warning(saved):
    rows = [f"S{at},{-6.5 - at / 8},{107.5 + at / 8}" for at in range(8)]
    found, _, warnings = places(saved("\n".join(["label,qq,ww", *rows])))
    assert (found[0][0], found[1][0]) == (107.5, -6.5)
    assert 'latitude from "qq"' in warnings


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("name,lon,lat\nA,-6.5,107.5\n", "Row 1 has latitude .* 107.5.* swapped"),
        ("name,x,y\nA,776000,9280000\n", "metres"),
        (f"{PLAIN}C,east,-6\n", "Row 3 has unreadable longitude: east"),
        (f"{PLAIN}C,107,4,-6,9\n", "Line 4: too many cells"),
        ("name,floors,age\nA,3,40\nB,12,8\n", 'no latitude and longitude .* "floors"'),
        ("name,price,area\nA,3.512,40.251\nB,12.733,8.114\nC,5.125,33.871\n", "no latitude and longitude"),
    ],
)
def test_a_refusal_names_the_fault(content, said, saved):
    with pytest.raises(sr.InputError, match=f'Layer "table".*{said}'):
        places(saved(content))


def test_a_table_of_volcanoes_serves_as_points(saved):
    town = pd.DataFrame({"lon": [107.5], "lat": [-5.5]})
    found = sr.add_distances(town, volcanoes=saved(LAYOUTS["titles"])).to_frame()
    assert found.volcano_km[0] == pytest.approx(111, rel=0.01)


def test_point_sources_as_typed(saved):
    sources = sr.read_point_sources(
        saved("Sumber\nBujur;Lintang (LS);Kedalaman (km);a;b;Mmin;Mmax\n107,5;6,5;10;4,2;1;5;7,5")
    )
    assert np.ravel([sources.lon, sources.lat, sources.depth_km, sources.mmax]).tolist() == [107.5, -6.5, 10, 7.5]


@pytest.mark.parametrize(
    "content",
    [
        "start,end\n2001-03-14,2002-01-20\n",
        "Outages;\n;\nMulai (UTC);Selesai (UTC)\n14/03/2001;20/01/2002\n;\n",
        "start\tend\twhy\n2001-03-14\t2002-01-20\tfire, then flood\n".encode("utf-16"),
    ],
)
def test_outages_as_typed(content, saved):
    gaps = sr.Selection(gaps=read_layer(saved(content), "{GAPS}")).gaps
    assert gaps.astype("datetime64[D]").astype(str).tolist() == [["2001-03-14", "2002-01-20"]]


@pytest.mark.parametrize(
    "content",
    [
        "Magnitudo (Mw);Jarak (km);Rate (1/yr)\n6,5;20,5;0,01\n5,5;15,5;\n",
        "A design,,\nmag,distance_km,annual_rate\n6.5,20.5,0.01\n5.5,15.5,\n,,\n",
    ],
)
def test_shocks_as_typed(content, saved):
    design = design_of(read_filled(saved(content), "{INPUT}", sr.Progress()))
    assert (design.mag.tolist(), design.distance_km.tolist()) == ([6.5, 5.5], [20.5, 15.5])


def test_a_field_in_another_unit_is_not_taken(saved):
    with pytest.raises(sr.InputError, match='no field "distance_km"'):
        sr.sequence_hazard(saved("mag,distance (m),rate\n6.5,200,0.01\n"), [0.1])


def field(*cells):
    return read_layer(pd.DataFrame({"vs30": cells}), "{SITES}").numbers("vs30").tolist()


def test_thousands_are_read_where_they_are_clear():
    assert field("1\xa0250", "1,250.5", "1.250,5", "1.250.000") == [1250, 1250.5, 1250.5, 1_250_000]
    assert field("1,250", "0,5") == field("1.250", "0.5") == [1.25, 0.5]


@pytest.mark.parametrize("cells", [("1,250", "540.5"), ("1.250", "540,5")])
def test_unclear_thousands_are_refused(cells):
    with pytest.raises(sr.InputError, match=r"may be 1\.25 or 1250"):
        field(*cells)
