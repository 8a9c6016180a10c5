"""Invented events, written in the formats that the importer reads."""

import io
import json
import zipfile

EVENTS = [
    ("2019-04-03T09:05:03.500", 110.25, -7.5, 12.0, 5.3),
    ("2020-11-28T19:13:48.900", 99.125, 2.75, 105.0, 4.1),
    ("2021-06-11T00:59:20.000", 126.5, -10.125, 8.5, 6.2),
]
"""Time, longitude, latitude, depth and magnitude."""
ISF_ORIGINS = (
    "   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap  mdist  Mdist "
    "Qual   Author      OrigID\n"
)
ISF_MAGNITUDES = "\nMagnitude  Err Nsta Author      OrigID\n"


def isf_origin(event, author="ISC", number=2, kind="ke"):
    time, lon, lat, depth, _ = event
    start = f"{time[:10].replace('-', '/')} {time[11:22]}   0.27 1.057 {lat:8.4f} {lon:9.4f} 9.480 7.417  84 "
    return f"{start}{depth:5.1f}f       852  845  36   4.66 177.69 m i {kind} {author:9} {number:8}\n"


def isf_magnitude(label, value, author="ISC", number=2, bound=" "):
    return f"{label:5}{bound}{value:4.1f} 0.1   22 {author:9} {number:8}\n"


def isf():
    text = "DATA_TYPE BULLETIN IMS1.0:short\nInvented Bulletin\n"
    for number, event in enumerate(EVENTS, 700):
        other = isf_origin((event[0], 1, 1, 1, 1), "AAA", 1)
        text += f"Event {number:8} Invented region\n{ISF_ORIGINS}{isf_origin(event)} (#PRIME)\n{other}{ISF_MAGNITUDES}"
        text += isf_magnitude("ML", 3.0, "AAA", 1) + isf_magnitude("mb", event[4])
        text += "\nSta     Dist  EvAz Phase        Time      TRes\nXYZ     0.9 120.0 Pn       09:05:20.10   0.1\n\n"
    return text + "STOP\n"


def nordic_header(event, magnitudes=None, agency="INV", kind=" "):
    time, lon, lat, depth, mag = event
    year, month, day, hour, minute = (int(time[at : at + 2 + 2 * (at == 0)]) for at in (0, 5, 8, 11, 14))
    start = f" {year:4} {month:2}{day:2} {hour:2}{minute:2} {float(time[17:]):4.1f} L{kind}{lat:7.3f}{lon:8.3f}"
    sizes = "".join(f"{value:4.1f}{letter}{agency}" for letter, value in magnitudes or [("L", mag)])
    return f"{start}{depth:5.1f}  {agency} 12 0.4{sizes:24}1\n"


def nordic():
    phases = " STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7\n"
    phases += " XYZ  SZ IP        9 5 10.20\n"
    return "".join(nordic_header(event) + " Invented".ljust(79) + "3\n" + phases + "\n" for event in EVENTS)


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def xlsx_parts(rows, from_1904=False):
    """Texts are shared strings, and numbers are in General format. No part has its usual name."""

    def links(*pairs):
        tags = (f'<Relationship Id="{kind}" Type="urn:x/{kind}" Target="{target}"/>' for kind, target in pairs)
        return f"<Relationships>{''.join(tags)}</Relationships>"

    def cell(value):
        return f'<c t="s"><v>{texts.index(value)}</v></c>' if isinstance(value, str) else f"<c><v>{value}</v></c>"

    texts = [value for row in rows for value in row if isinstance(value, str)]
    return {
        "_rels/.rels": links(("officeDocument", "/book/main.xml")),
        "book/main.xml": f'<workbook xmlns:r="r"><workbookPr date1904="{int(from_1904)}"/>'
        '<sheets><sheet name="List" r:id="worksheet"/></sheets></workbook>',
        "book/_rels/main.xml.rels": links(
            ("worksheet", "../data/one%20sheet.xml"), ("sharedStrings", "words.xml"), ("styles", "/looks.xml")
        ),
        "book/Words.xml": f"<sst>{''.join(f'<si><t>{text}</t></si>' for text in texts)}</sst>",
        "looks.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
        "data/one sheet.xml": "<worksheet>"
        + "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
        + "</worksheet>",
    }


ROWS = [("time", "lon", "lat", "depth", "mag"), *EVENTS]


def flat_ods():
    cell = '<table-cell number-columns-repeated="1"><p>{}</p></table-cell>'.format
    rows = "".join(f'<table-row number-rows-repeated="1">{"".join(map(cell, row))}</table-row>\n' for row in ROWS)
    return (
        f'<document mimetype="application/vnd.oasis.opendocument.spreadsheet"><table name="A">{rows}</table></document>'
    )


def web_page():
    rows = "".join("<TR>" + "".join(f"<td class=a>&nbsp;<b>{value}</b>" for value in row) + "\n" for row in ROWS)
    return f"<html><body><table><tr><td>Menu<td><table><tr><th colspan=5>Events</tr>{rows}</table></table></html>"


def samples():
    """A text, or the members of an archive, for each format that tests/inputs lacks."""
    features = [
        {"type": "Feature", "properties": {"time": time, "mag": mag}, "geometry": {"coordinates": place}}
        for time, *place, mag in EVENTS
    ]
    fields = ("<gempa>" + "".join(f"<{a}>{b}</{a}>" for a, b in zip(ROWS[0], event)) + "</gempa>" for event in EVENTS)
    isc = "".join(f"7,ke,ISC,{t[:10]},{t[11:]},{y},{x},{z},,ISC,mb,{m},AAA,MS,4.0\n" for t, x, y, z, m in EVENTS)
    numbered = [("date", "time", *ROWS[0][1:]), *((43831 + at, 0.375, *row[1:]) for at, row in enumerate(EVENTS))]
    return {
        "bulletin.isf": isf(),
        "select.out": nordic(),
        "compact.out": "".join(map(nordic_header, EVENTS)),
        "texts.xlsx": xlsx_parts(ROWS),
        "numbers.xlsx": xlsx_parts(numbered, from_1904=True),
        "sheet.ods": {"content.xml": flat_ods()},
        "page.xls": web_page(),
        "features.json": json.dumps({"type": "FeatureCollection", "features": features}),
        "lines.json": "\n".join(json.dumps(dict(zip(ROWS[0], event))) for event in EVENTS),
        "feed.xml": f"<Infogempa>{''.join(fields)}</Infogempa>",
        "isc.csv": "EVENTID,TYPE,AUTHOR,DATE,TIME,LAT,LON,DEPTH,DEPFIX,AUTHOR,TYPE,MAG\n" + isc,
        "typed.csv": "Daftar gempa\nTanggal;Jam;Lintang;Bujur;Kedalaman;M;Wilayah\n;(WIB);;;(km);;\n"
        '17 Agu 2020;07.00.10;2,5 LS;100\u00b030\' BT;10 km;5,4 SR;"Barat;\nlaut"\n18/08/2020;7:01 PM;1 LU;99;;4;\n',
    }
