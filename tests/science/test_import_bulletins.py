"""Bulletins, workbooks, encodings and columns parted by spaces, each in several layouts."""

import io
import time

import numpy as np
import pytest
import written
from written import EVENTS, ROWS

from seismorisk.seismology.core.errors import InputError
from seismorisk.seismology.io.formats.detect import read_stream
from seismorisk.seismology.io.importing import import_catalog
from seismorisk.seismology.io.screening import ImportOptions, import_table


def table_of(content):
    return read_stream(io.BytesIO(content if isinstance(content, bytes) else content.encode()))


def load(content, **options):
    return import_table(table_of(content), ImportOptions(**options))


def events_in(content):
    found = load(content).catalog
    depths = [None if np.isnan(depth) else depth for depth in found.depth_km]
    return list(zip(found.time.astype("datetime64[ms]").astype(str), found.lon, found.lat, depths, found.mag))


@pytest.mark.parametrize(
    "content",
    [
        written.isf(),
        f"<html><body><pre>\n{written.isf()}</pre></body></html>".replace("\n", "\r\n"),
        written.isf().replace("OrigID\n2", "OrigID    Rep   DPdep   Err Sgp\n2").replace("Event      ", "Event 61000"),
        written.nordic(),
        written.nordic().replace("1\n", "\n"),
        written.nordic().replace("\n\n", "\n"),
        "".join(map(written.nordic_header, EVENTS)),
        written.zipped(written.xlsx_parts(ROWS)),
        written.zipped(written.xlsx_parts([("time", "lon_x000D_\n(E)", "lat_x000D_", "depth", "mag"), *EVENTS])),
        written.flat_ods(),
        written.zipped({"content.xml": written.flat_ods()}),
        written.web_page(),
    ],
    ids=range(12),
)
def test_a_format_gives_its_events(content):
    assert events_in(content) == EVENTS


def test_isf_takes_the_last_hypocentre_and_an_mw_but_no_bound():
    origins = written.isf_origin(EVENTS[1], "AAA", 1) + written.isf_origin(EVENTS[0])
    origins += written.isf_origin(EVENTS[2], "GCMT", 3) + " (#CENTROID)\n"
    sizes = written.isf_magnitude("Mw", 7, bound="<") + written.isf_magnitude("mb", 5)
    sizes += written.isf_magnitude("MW", 5.3, "GCMT", 3)
    assert events_in(f"Event 1 Here\n{written.ISF_ORIGINS}{origins}{written.ISF_MAGNITUDES}{sizes}") == EVENTS[:1]


def test_nordic_takes_the_first_hypocentre_with_its_further_magnitudes_and_digits():
    text = written.nordic_header(EVENTS[0], [("C", 4.0), ("L", 4.5), ("b", 4.6)])
    text += written.nordic_header(EVENTS[0], [("W", 5.3)]) + written.nordic_header(EVENTS[1], [("W", 7)], "AAA")
    text += " 2019  4 3  9 5  3.512  -7.50012  110.25034   12.012  0.051".ljust(79) + "H\n"
    assert events_in(text) == [("2019-04-03T09:05:03.512", 110.25034, -7.50012, 12.012, 5.3)]


def test_bulletins_mark_their_explosions():
    nordic = written.nordic_header(EVENTS[0], kind="P") + written.nordic_header(EVENTS[1], kind="V")
    assert load(nordic, earthquakes_only=True).catalog.mag.tolist() == [4.1]
    assert load(written.isf().replace(" ke ", " sm ", 2), earthquakes_only=True).catalog.mag.tolist() == [4.1, 6.2]


def test_only_earthquakes_and_unknown_types_are_kept():
    others = (
        "not existing,anthropogenic event,collapse,cavity collapse,mine collapse,building collapse,explosion,"
        "accidental explosion,chemical explosion,controlled explosion,experimental explosion,industrial explosion,"
        "mining explosion,quarry blast,road cut,blasting levee,nuclear explosion,induced or triggered event,rock burst,"
        "reservoir loading,fluid injection,fluid extraction,crash,plane crash,train crash,boat crash,other event,"
        "atmospheric event,sonic boom,sonic blast,acoustic noise,thunder,avalanche,snow avalanche,debris avalanche,"
        "hydroacoustic event,ice quake,slide,landslide,rockslide,meteorite,volcanic eruption,Ice_Quake,kn"
    )
    kinds = ["earthquake", "not reported", "", "ke", *others.split(",")]
    rows = "".join(f"{1950 + at}-01-02T03:04:05,1.5,100.5,4.5,{kind}\n" for at, kind in enumerate(kinds))
    assert load("time,lat,lon,mag,type\n" + rows, earthquakes_only=True).catalog.row.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(("from_1904", "day"), [(False, 43831), (True, 42369)])
def test_day_numbers_count_from_the_workbooks_own_start(from_1904, day):
    whole = [("time", "lon", "lat", "mag"), (day + 0.28125, 110.5, -7.5, 5)]
    apart = [("date", "time", "lon", "lat", "mag"), (day, 0.28125, 110.5, -7.5, 5)]
    for rows in (whole, apart):
        assert events_in(written.zipped(written.xlsx_parts(rows, from_1904)))[0][0] == "2020-01-01T06:45:00.000"


def test_a_round_fraction_of_a_day_is_not_taken_for_minutes():
    rows = [("date", "time", "lon", "lat", "mag"), *((43831, part, 110, -7, 5) for part in (0.125, 0.25, 0.375))]
    assert [event[0][11:16] for event in events_in(written.zipped(written.xlsx_parts(rows)))] == [
        "03:00",
        "06:00",
        "09:00",
    ]


def test_excel_xml_skips_empty_cells():
    def row(*cells):
        return "<Row>" + "".join(f"<Cell {marks}><Data>{text}</Data></Cell>" for marks, text in cells) + "</Row>"

    header = row(*(("", name) for name in ("time", "depth", "lon", "lat", "mag")))
    rest = [("", -7.5), ("", 5)]
    rows = row(("", EVENTS[0][0]), ('ss:Index="3"', 110), *rest)
    rows += row(('ss:MergeAcross="1"', EVENTS[1][0]), ("", 110), *rest)
    text = f'<?xml version="1.0"?><Workbook xmlns:ss="s"><Worksheet ss:Name="A">{header}{rows}</Worksheet></Workbook>'
    assert events_in(text) == [(event[0], 110, -7.5, None, 5) for event in EVENTS[:2]]


def origin(name, event, inside="", km=1000):
    values = zip(("time", "longitude", "latitude", "depth"), (*event[:3], event[3] * km))
    tags = "".join(f"<{tag}><value>{value}</value></{tag}>" for tag, value in values)
    return f'<origin publicID="{name}">{tags}{inside}</origin>'


def magnitude(name, value, inside="", tag="mag"):
    return f'<magnitude publicID="{name}"><{tag}><value>{value}</value></{tag}>{inside}</magnitude>'


def test_quakeml_leaves_out_what_is_marked_rejected():
    mark = "<evaluationStatus>rejected</evaluationStatus>"
    first = origin("a", EVENTS[1], mark) + origin("b", EVENTS[0]) + magnitude("m", 7, "<originID>a</originID>")
    first += magnitude("n", 8, mark) + magnitude("o", 5.3)
    second = "<preferredOriginID>c</preferredOriginID>" + origin("c", EVENTS[2], mark) + magnitude("p", 4)
    text = f"<quakeml><eventParameters><event>{first}</event><event>{second}</event></eventParameters></quakeml>"
    assert events_in(text) == EVENTS[:1]
    assert [row.reason for row in load(text).rejected] == ["its origin is marked rejected"]


def test_seiscomp_events_may_come_first_and_prefer_another_origins_magnitude():
    event = "<event><preferredOriginID>b</preferredOriginID><preferredMagnitudeID>m</preferredMagnitudeID></event>"
    origins = origin("a", EVENTS[1], magnitude("m", 5.3, tag="magnitude"), km=1)
    origins += origin("b", EVENTS[0], magnitude("n", 4, tag="magnitude"), km=1)
    assert events_in(f"<seiscomp><EventParameters>{event}{origins}</EventParameters></seiscomp>") == EVENTS[:1]


def test_ndk_fields_may_all_touch():
    text = (
        "PDE  2019/04/03 09:05:03.5 -17.50-178.25612.0 5.0 5.1 INVENTED\nC201904030905A   B:  4\n"
        "CENTROID:     -0.310.9 -17.6010.06-178.3010.09 615.0112.5 FREE S-2020\n24-10.838 0.201\n"
        "V10  11.581 56  12  -0.537 23 140 -11.044 24 241   1.000   9 29 -142 133 72  -66\n"
    )
    assert events_in(text) == [(EVENTS[0][0], -178.25, -17.5, 612, 5.27)]


@pytest.mark.parametrize(
    ("codec", "text"),
    [
        ("gbk", "发震时刻,经度,纬度,震级"),
        ("gbk", "time,四川宜宾市长宁县,lat,云南大理州"),
        ("big5", "time,花蓮縣政府南方,lat,臺灣東部海域"),
        ("shift_jis", "発生日,経度,緯度,マグニチュード"),
        ("shift_jis", "time,福島県沖,lat,トカラ列島近海"),
        ("euc_jp", "時刻,経度,緯度,深さ"),
        ("euc_kr", "발생시각,경도,위도,규모"),
        ("cp1251", "Дата,Долгота,Широта,Магнитуда"),
        ("cp1253", "Χρόνος,Μήκος,Πλάτος,Μέγεθος"),
        ("cp1252", "Año,Localização,Région,Größe"),
        ("cp1252", "time,ÅÄÖ Tromsø,lat (°),São João"),
    ],
)
def test_headings_in_an_older_encoding_are_legible(codec, text):
    assert table_of(f"{text}\n2020-01-02 03:04,100.5,1.5,4.5\n".encode(codec)).names == text.split(",")


def test_a_refusal_speaks_of_a_guessed_encoding(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("אחת,שתיים,שלוש\n1,2,3\n".encode("cp1255"))
    with pytest.raises(InputError, match="encoding"):
        import_catalog(path)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Date Time Lon Lat Depth Mag", "{y} {m} {d} {H} {M} {S} {rest}"),
        ("DateTime Lon Lat Depth Mag", "{y} {m:>2} {d:>2} {H:>2} {M:>2} {S:>4} {rest}"),
        ("Date Time Lon Lat Depth Mag Region", "{d} {b} {y} {H}:{M}:{S} {rest} Off the coast"),
        ("Date  Time  Lon  Lat  Depth  Mag  Region name", "{b} {d}, {y}  {H} {M} {S} {rest} Sea"),
        ("Date Time Lon Lat Depth Mag", "{y}/{m:>2}/{d:>2} {H:>2}:{M:>2}:{S:>4} {rest}"),
        ("# Date Time Lon Lat Depth Mag", "{y}{m:02}{d:02} {H:02}{M:02} {S:5.2f} {rest}"),
        ("Date Time Lon Lat Depth Mag Region", "{d} {b} {y} {H} {M} {S} {rest} 5 km N of Palu"),
        ("Year Month Day Hour Minute Second Lon Lat Depth Mag", "{y} {m} {d} {H} {M} {S} {rest}"),
    ],
)
def test_spaces_inside_a_time(header, form):
    lines = [header]
    for stamp, *rest in EVENTS:
        at = np.datetime64(stamp).item()
        parts = {"y": at.year, "m": at.month, "d": at.day, "H": at.hour, "M": at.minute, "S": float(stamp[17:])}
        lines.append(form.format(**parts, b=f"{at:%b}", rest=" ".join(map(str, rest))))
    assert events_in("\n".join(lines)) == EVENTS


@pytest.mark.parametrize(
    ("header", "form"),
    [
        (f"{'Time':23} {'Lon':>8} {'Lat':>8} Depth  Mag Nsta", "{} {:8} {:8} {:>5} {:4}    7"),
        (f"{'Time':24}Lon      Lat      Depth  Mag  Region", "{} {:<8} {:<8} {:<6} {:<4} Banda Sea"),
        (f"{'Time':23} {'Lon':>8} {'Lat':>8}  Err Depth  Mag Nsta", "{} {:8} {:8}      {:>5} {:4}    7"),
        ("Time Lon Lat Depth Mag Nsta", "{} {:8} {:8} {:>6} {:4}    7"),
        ("Time Lon Lat Depth Mag Nsta Region", "{} {:8} {:8} {:>6} {:4}    7 Banda Sea"),
    ],
)
def test_a_blank_among_lined_up_columns_moves_nothing(header, form):
    events = [EVENTS[0], (*EVENTS[1][:3], None, EVENTS[1][4]), EVENTS[2]]
    lines = [form.format(*("" if value is None else value for value in event)) for event in events]
    assert events_in("\n".join([header, *lines])) == events


def test_the_spaces_alone_show_the_columns():
    headless = table_of("21.7  40.8 2015  8 12  4.2  41.0 19 18\n22.7  41.7 2015 10 24  5.0        9 23\n")
    assert headless.texts(6, [0, 1]) == ["41.0", ""]
    none_whole = table_of(
        "Time Lat Lon Depth Mag Gap\n2015-08-13 40.8 21.7       4.3  100\n2015-08-14 40.8 21.7 10.0  4.4\n"
    )
    assert none_whole.texts(4, [0, 1]) == ["4.3", "4.4"]


@pytest.mark.parametrize("end", ["7", "7 Banda Sea"])
def test_a_short_row_is_rejected_where_columns_are_not_lined_up(end):
    lines = [" ".join(map(str, event)).replace(" 105.0", "") + f" {end}" for event in EVENTS]
    text = "\n".join(["Time Lon Lat Depth Mag Nsta" + " Region" * (len(end) > 1), *lines])
    assert events_in(text) == EVENTS[::2]
    assert [row.line for row in load(text).rejected] == [3]


def test_too_many_rows_are_refused_before_they_are_parsed():
    start = time.process_time()
    with pytest.raises(InputError, match="5,000,000 rows"):
        table_of(b"time,lat,lon,mag\n" + b"2020,1,2,3\n" * 5_100_000)
    assert time.process_time() - start < 5


def test_a_rare_mw_is_found_among_marks_for_none():
    rows = [f"{stamp} {lon} {lat} {mag} -.-" for stamp, lon, lat, _, mag in EVENTS]
    text = "\n".join(["Time Lon Lat ML Mw", *rows]).replace("6.2 -.-", "6.2 6.6")
    assert load(text).catalog.mag.tolist() == [5.3, 4.1, 6.6]
