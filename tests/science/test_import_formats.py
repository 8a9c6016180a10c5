"""Real exports, and the formats that have no real sample, written here as their owners describe them."""

import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seismorisk.seismology.core.errors import InputError
from seismorisk.seismology.io.formats.detect import read_stream
from seismorisk.seismology.io.importing import import_catalog, import_table

NDK = """PDE  2020/01/02 03:04:05.6  -7.50  110.25  12.0 5.0 5.1 SIMULATED PLACE
C202001020304A   B:  4    4  40 S: 27   33  50 M:  0    0   0 CMT: 1 TRIHD:  0.6
CENTROID:     -0.3 0.9  -7.60 0.06  110.30 0.09  15.0 12.5 FREE S-20200322125201
24  0.838 0.201 -0.005 0.231 -0.833 0.270  1.050 0.121 -0.369 0.161  0.044 0.240
V10   1.581 56  12  -0.537 23 140  -1.044 24 241   1.259   9 29  142 133 72   66
"""
QUAKEML = """<?xml version="1.0"?><q:quakeml xmlns:q="q"><eventParameters><event publicID="e">
<preferredOriginID>o2</preferredOriginID><preferredMagnitudeID>m2</preferredMagnitudeID>
<origin publicID="o1"><time><value>1999-01-01T00:00:00Z</value></time></origin>
<origin publicID="o2"><time><value>2020-01-02T03:04:05.6Z</value></time><latitude><value>-7.5</value></latitude>
<longitude><value>110.25</value></longitude><depth><value>12000</value></depth></origin>
<magnitude publicID="m1"><mag><value>9</value></mag></magnitude>
<magnitude publicID="m2"><mag><value>5.33</value></mag></magnitude></event></eventParameters></q:quakeml>"""
BMKG_XML = """<?xml version="1.0" encoding="UTF-8"?><Infogempa><gempa><Tanggal>02 Jan 2020</Tanggal>
<Jam>10:04:05.6 WIB</Jam><point><coordinates>110.25,-7.5</coordinates></point><Lintang>7.50 LS</Lintang>
<Bujur>110.25 BT</Bujur><Magnitude>5.33 SR</Magnitude><Kedalaman>12 km</Kedalaman></gempa></Infogempa>"""
ISC = """International Seismological Centre
DATA_TYPE EVENT_CATALOGUE
--EVENT--|--------------------ORIGIN (PRIME)--------------------|------MAGNITUDES-----...
  EVENTID,TYPE,AUTHOR   ,DATE      ,TIME       ,LAT     ,LON      ,DEPTH,DEPFIX,AUTHOR   ,TYPE  ,MAG
 61700001,  ke,ISC      ,2020-01-02,03:04:05.60, -7.5000, 110.2500, 12.0,TRUE  ,ISC      ,mb    ,5.33,NEIC ,mb , 5.1
STOP
"""
EMSC = """Date;Time UTC;Latitude;Longitude;Depth;Depth Type;Magnitude Type;Magnitude;Region Name;Last Update;Eqid
2020-01-02;03:04:05.6;-7.50;110.25;12; ;mb;5.33;JAVA, INDONESIA;2020-01-03 10:00;1
"""
PLACE = {"type": "Point", "coordinates": [110.25, -7.5, -12]}
VALUES = {"time": "2020-01-02T03:04:05.6Z", "mag": 5.33, "depth": 12}
TEXTS = {
    "ndk": NDK,
    "quakeml": QUAKEML,
    "bmkg xml": BMKG_XML,
    "isc": ISC,
    "isc page": f"<html><body><pre>\n{ISC}</pre></body></html>",
    "emsc": EMSC,
    "emsc geojson": json.dumps({"features": [{"type": "Feature", "geometry": PLACE, "properties": VALUES}]}),
    "json lines": json.dumps({**VALUES, "where": {"lat": -7.5, "lon": 110.25}}) + "\n",
}
EVENT = (np.datetime64("2020-01-02T03:04:05.600"), -7.5, 110.25, 12, 5.33)


def only_event(imported):
    catalog = imported.catalog
    assert len(catalog) == 1
    return catalog.time[0], catalog.lat[0], catalog.lon[0], catalog.depth_km[0], catalog.mag[0]


def read(data):
    return import_table(read_stream(io.BytesIO(data)))


def test_every_real_export(shared):
    for name, expected in json.loads((shared / "formats" / "expected.json").read_text()).items():
        catalog = import_catalog(shared / "formats" / name).catalog
        assert len(catalog) == expected["n_events"], name
        for at, event in ((0, dict(expected["first"])), (-1, dict(expected["last"]))):
            assert catalog.time[at] == np.datetime64(event.pop("time").rstrip("Z")), name
            assert {key: getattr(catalog, key)[at] for key in event} == pytest.approx(event, abs=1e-6), name


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_other_formats(name, encoding):
    assert only_event(read(TEXTS[name].encode(encoding))) == EVENT


@pytest.mark.parametrize("driver", ["XLSX", "ODS"])
def test_sheets_written_by_gdal(driver, tmp_path):
    ogr = pytest.importorskip("osgeo.ogr")
    path = tmp_path / f"a.{driver.lower()}"
    book = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    kinds = {"Tanggal": ogr.OFTDate, "Jam (WIB)": ogr.OFTTime, "Lintang": ogr.OFTReal, "Bujur": ogr.OFTString}
    for name, fields, values in (
        ("Notes", {"About": ogr.OFTString}, ["simulated"]),
        (
            "Data",
            {**kinds, "Kosong": ogr.OFTString, "M": ogr.OFTReal},
            ["2020/01/02", "10:04:05", -7.5, "110,25", None, 5.33],
        ),
    ):
        sheet = book.CreateLayer(name)
        for field, kind in fields.items():
            sheet.CreateField(ogr.FieldDefn(field, kind))
        row = ogr.Feature(sheet.GetLayerDefn())
        for at, value in enumerate(values):
            row.SetField(at, value)
        sheet.CreateFeature(row)
    del book
    expected = (np.datetime64("2020-01-02T03:04:05"), -7.5, 110.25)
    assert only_event(import_catalog(path))[:3] == expected
    assert import_catalog(path).catalog.mag[0] == 5.33


@pytest.mark.parametrize("entity", ['"aaaaaaaaaa"', 'SYSTEM "entity.txt"'])
def test_xml_entities_are_refused(entity):
    declaration = f"<!DOCTYPE x [<!ENTITY a {entity}>]>"
    with pytest.raises(InputError, match="entities"):
        read(QUAKEML.replace("?>", f"?>{declaration}").encode())
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"{declaration}<x>&a;</x>")
    with pytest.raises(InputError, match="entities"):
        read(buffer.getvalue())


@pytest.mark.parametrize(
    ("data", "remedy"),
    [
        (b"", "empty"),
        (QUAKEML[:-30].encode(), "cut short"),
        (TEXTS["emsc geojson"][:-9].encode(), "cut short"),
        (b"<html><body>Sign in</body></html>", "web page"),
        (b"\xd0\xcf\x11\xe0 and so on", "Save it as xlsx"),
        (b"\x1f\x8b\x08", "Unpack"),
        (b"PK\x03\x04 cut", "damaged"),
        (b'{"a":' * 5000, "damaged"),
    ],
    ids=range(8),
)
def test_damage_is_named(data, remedy):
    with pytest.raises(InputError, match=remedy):
        read(data)


def test_the_centroid_and_planes_of_ndk_are_kept():
    kept = read(NDK.encode()).to_frame().iloc[0]
    assert [kept[f"centroid_{name}"] for name in ("shift_s", "lat", "lon", "depth_km")] == [-0.3, -7.6, 110.3, 15]
    assert [kept[name] for name in ("strike1", "dip1", "rake1", "strike2", "dip2", "rake2")] == [
        9,
        29,
        142,
        133,
        72,
        66,
    ]


@pytest.mark.parametrize(("from_1904", "serial"), [(0, 43_831.25), (1, 42_369.25)])
def test_both_date_systems_of_excel(from_1904, serial):
    """The two systems are 1,462 days apart."""
    header = "".join(f'<c t="str"><v>{name}</v></c>' for name in ("time", "lat", "lon", "mag"))
    event = f'<c s="1"><v>{serial}</v></c>' + "<c><v>5</v></c>" * 3
    parts = {
        "workbook.xml": f'<workbookPr date1904="{from_1904}"/><sheet name="a" id="1"/>',
        "_rels/workbook.xml.rels": '<Relationship Id="1" Target="a.xml"/>',
        "styles.xml": '<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs>',
        "a.xml": f"<row>{header}</row><row>{event}</row>",
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(f"xl/{name}", f"<part>{content}</part>")
    assert read(buffer.getvalue()).catalog.time[0] == np.datetime64("2020-01-01T06:00")


def test_a_lost_ndk_line_spoils_one_event():
    lines = NDK.splitlines(keepends=True)
    imported = read("".join(lines[:3] + lines[4:] + lines).encode())
    assert only_event(imported) == EVENT
    assert [row.line for row in imported.rejected] == [1]


@settings(max_examples=600)
@given(
    st.sampled_from(list(TEXTS.values())),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.binary(max_size=4)), max_size=4),
)
def test_fuzzed_files_give_sane_events_or_a_message(text, edits):
    data = text.encode()
    for place, length, junk in edits:
        at = int(place * len(data))
        data = data[:at] + junk + data[at + length :]
    try:
        catalog = read(data).catalog
    except InputError as error:
        assert len(str(error)) > 20
    else:
        assert (np.abs(catalog.lat) <= 90).all()
        assert (catalog.mag < 10).all()
        assert not np.isnat(catalog.time).any()
