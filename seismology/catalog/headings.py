"""What a column's heading says about it, in English or Indonesian."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from .numbers import LATITUDE_SIGNS, LONGITUDE_SIGNS

# Within a role, earlier names win.
_NAMES = {
    "time": "datetime origintime time timestamp eventtime origindatetime tanggalwaktu tanggaljam tanggaldanwaktu "
    "dateandtime waktugempa waktukejadian waktu ot otime origin jam pukul timeofday",
    "date": "date origindate eventdate tanggal tgl tanggalgempa tanggalkejadian",
    "year": "year yr yyyy tahun thn",
    "month": "month mo mon bulan bln",
    "day": "day dy dd hari tanggal tgl date",
    "hour": "hour hr hh hours jam",
    "minute": "minute min mi mn minutes menit mnt",
    "second": "second sec ss seconds sc detik dtk",
    "zone": "timezone zonawaktu",
    "lat": "latitude lat lintang garislintang latitud evla eventlatitude epicenterlatitude lattitude y ycoord",
    "lon": "longitude lon long lng bujur garisbujur longitud evlo eventlongitude epicenterlongitude longtitude "
    "x xcoord",
    "latlon": "coordinates koordinat latlon latlong lintangbujur",
    "mag": "mag magnitude magnitudo magnituda mw momentmagnitude prefmag kekuatan kekuatangempa magn m ml mlv mb ms md",
    "depth": "depthkm depth kedalaman kedalamangempa dep keda kedlmn focaldepth hypocentraldepth evdp dalam",
    "mag_type": "magtype magnitudetype typemag tipemag tipemagnitudo jenismagnitudo jenismag mtype magtyp",
    "event_type": "eventtype type",
}
ROLES = {role: names.split() for role, names in _NAMES.items()}
_UNITS = r"utc|gmt|wib|wita|wit|km|m|meters?|metres?|deg|degrees?|derajat|sr|dd|n|e|s|w|ls|lu|bt|bb|local|lokal|[0-9]"


def plain(heading: str) -> str:
    """A heading without case, accents, punctuation, brackets or a trailing unit."""
    text = unicodedata.normalize("NFKD", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", heading[:200])).lower()
    words = re.findall(r"[a-z]+|[0-9]+", re.sub("[\u0300-\u036f]", "", text))
    while len(words) > 1 and re.fullmatch(_UNITS, words[-1]) and not (words[-1].isdigit() and len(words) == 2):
        words.pop()
    return "".join(words)


def find(headings: Sequence[str], role: str) -> list[int]:
    """The columns whose headings suit a role, best first."""
    keys = [plain(heading) for heading in headings]
    return [index for name in ROLES[role] for index, key in enumerate(keys) if key == name]


def header_score(cells: Sequence[str]) -> int:
    """How many roles a row would name if it were the header."""
    keys = {plain(cell) for cell in cells}
    return len({name for names in ROLES.values() for name in names} & keys)


def hemisphere(heading: str, role: str) -> int:
    """-1 for a heading such as "Lintang (LS)", whose numbers are south or west without a sign; else 0."""
    signs = LATITUDE_SIGNS if role == "lat" else LONGITUDE_SIGNS
    found = {signs[word] for word in re.findall("[a-z]+", heading.lower())[1:] if word in signs}
    return -1 if found == {-1} else 0


def km_per_unit(heading: str) -> float:
    """0.001 for a heading such as "Depth (m)", else 1."""
    words = set(re.findall("[a-z]+", heading.lower()))
    return 0.001 if words & {"m", "meter", "meters", "metre", "metres"} else 1.0
