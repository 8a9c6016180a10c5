"""Which types of event are not natural earthquakes."""

from __future__ import annotations

import re

ISC_CODES = {
    "uk": "",
    **dict.fromkeys(("ke", "se", "fe", "de"), "earthquake"),
    **dict.fromkeys(("kr", "sr"), "rock burst"),
    **dict.fromkeys(("ki", "si"), "induced or triggered event"),
    **dict.fromkeys(("km", "sm"), "mining explosion"),
    **dict.fromkeys(("kh", "sh"), "chemical explosion"),
    **dict.fromkeys(("kx", "sx"), "experimental explosion"),
    **dict.fromkeys(("kn", "sn"), "nuclear explosion"),
    "ls": "landslide",
}
"""QuakeML's word for each code of the ISC, whose first letter says known, suspected, felt or damaging."""
_OTHER = re.compile(
    "blast|explosion|quarry|nuclear|collapse|slide|avalanche|sonic|eruption|burst|not ?exist|anthropogenic|road ?cut"
    "|induced|reservoir|fluid|crash|other ?event|^other$|atmospheric|acoustic|thunder|ice ?quake|meteor"
    "|rock ?fall|debris|lahar|pyroclastic|calving|frost ?quake|rocket|artillery|^duplicate$|ledakan|longsor|letusan"
)


def is_not_earthquake(kind: str) -> bool:
    """True for all of QuakeML's types but "earthquake" and "not reported". An unknown word counts as an earthquake."""
    text = re.sub(r"[\s_-]+", " ", kind.strip().lower())
    return _OTHER.search(ISC_CODES.get(text, text)) is not None
