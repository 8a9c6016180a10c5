"""What a column's heading says about it, in English or Indonesian."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from .numbers import KM_PER_UNIT, SIGNS
from .timezones import HOURS, UNCLEAR, unclear_zone, zone_in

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
    "mag": "mag magnitude magnitudo magnituda mw momentmagnitude prefmag kekuatan kekuatangempa magn m ml mlv mb ms md "
    "xm",
    "depth": "depthkm depth kedalaman kedalamangempa dep keda kedlmn focaldepth hypocentraldepth evdp dalam",
    "mag_type": "magtype magnitudetype typemag tipemag tipemagnitudo jenismagnitudo jenismag mtype magtyp",
    "event_type": "eventtype type",
    "companion": "ampm meridiem",
}
ROLES = {role: names.split() for role, names in _NAMES.items()}
_LENGTHS = "km|kilomet[a-z]+|m|meters?|metres?|mi|miles?|ft|feet"
_UNITS = rf"utc|gmt|wib|wita|wit|{_LENGTHS}|deg|degrees?|derajat|sr|dd|n|e|s|w|ls|lu|bt|bb|local|lokal|[0-9]"
_HEMISPHERES = (
    "(lat|latitude|lintang|lon|long|longitude|bujur)?"
    "(ns|sn|ew|we|us|tb|luls|lslu|btbb|bbbt|northsouth|eastwest|hem|hemi|hemisphere|belahan)"
    "(lat|latitude|lintang|lon|long|longitude|bujur)?|(lat|latitude|lon|long|longitude)(dir|direction|ref)"
    "|arah(lintang|bujur)"
)


def plain(heading: str) -> str:
    """A heading without case, accents, punctuation, brackets or a trailing unit."""
    text = unicodedata.normalize("NFKD", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", heading[:200])).lower()
    words = re.findall(r"[a-z]+|[0-9]+", re.sub("[\u0300-\u036f]", "", text))
    while len(words) > 1 and re.fullmatch(_UNITS, words[-1]) and not (words[-1].isdigit() and len(words) == 2):
        words.pop()
    if words and words[-1] in (*HOURS, *UNCLEAR) and "".join(words[:-1]) in ROLES["time"] + ROLES["date"]:
        words.pop()
    return "".join(words)


def find(headings: Sequence[str], role: str) -> list[int]:
    """The columns whose headings suit a role, best first."""
    keys = [plain(heading) for heading in headings]
    found = [index for name in ROLES[role] for index, key in enumerate(keys) if key == name]
    return found + _possible_companions(headings, keys) if role == "companion" else found


def _possible_companions(headings: Sequence[str], keys: list[str]) -> list[int]:
    """Columns that may finish a position or a time. Their cells decide: see `companions`."""
    steps = {"lat": (-1, 1, 2, 3), "lon": (-1, 1, 2, 3), "time": (1,), "minute": (1,), "second": (1,)}
    near = {at + step for role in steps for at, key in enumerate(keys) if key in ROLES[role] for step in steps[role]}
    near -= {at for at, key in enumerate(keys) if key in ROLES["lat"] + ROLES["lon"]}
    return [at for at, heading in enumerate(headings) if at in near or names_hemispheres(heading)]


def names_hemispheres(heading: str) -> bool:
    """Whether a heading is such as "N/S", "LU/LS" or "lat_hemisphere"."""
    return re.fullmatch(_HEMISPHERES, re.sub("[^a-z]", "", heading.lower())) is not None


def header_score(cells: Sequence[str]) -> int:
    """How many roles a row would name if it were the header."""
    keys = {plain(cell) for cell in cells}
    return len({name for names in ROLES.values() for name in names} & keys)


def roles_of(*headings: str) -> set[str]:
    """The roles that any of some headings suits."""
    keys = set(map(plain, headings))
    return {role for role, names in ROLES.items() if not keys.isdisjoint(names)}


def is_unit(cell: str) -> bool:
    """Whether a cell is only a unit, zone, hemisphere or pattern, such as "(km)", "LU/LS" or "hh:mm:ss"."""
    words = re.findall(r"[a-z]+|[0-9]+", cell.lower())
    known = all(
        re.fullmatch(rf"{_UNITS}|o|skala|richter|north|south|east|west|[ymdhs]{{4,}}|mm|hh|ss|yy", word)
        for word in words
    )
    zone = len(words) <= 4 and not roles_of(cell) and (zone_in(cell) or unclear_zone(cell))
    return bool(zone or (known and (words or "\u00b0" in cell)))


def hemisphere(heading: str, role: str) -> int:
    """-1 for a heading such as "Lintang (LS)", whose numbers are south or west without a sign; else 0."""
    signs = SIGNS[role]
    found = {signs[word] for word in re.findall("[a-z]+", heading.lower())[1:] if word in signs}
    return -1 if found == {-1} else 0


def km_per_unit(heading: str) -> float:
    """Such as 0.001 for "Depth (m)"; 1 where no unit is named."""
    units = [word for word in re.findall("[a-z]+", heading.lower()) if re.fullmatch(_LENGTHS, word)]
    return KM_PER_UNIT[units[0][:2]] if units else 1.0
