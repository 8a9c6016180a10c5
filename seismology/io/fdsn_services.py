"""The FDSN event services that are known by name, and how an area and a threshold are put to one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from ..core.errors import InputError
from ..geo.earth import wrap_longitude
from ..geo.extent import Extent

SERVICES = {
    "USGS": "https://earthquake.usgs.gov",
    "ISC": "https://www.isc.ac.uk",
    "EMSC": "https://www.seismicportal.eu",
    "GFZ": "https://geofon.gfz.de",
    "GEONET": "https://service.geonet.org.nz",
    "INGV": "https://webservices.ingv.it",
    "BMKG": "https://geof.bmkg.go.id",
}
_JUST_UNDER = 0.001


class Service(NamedTuple):
    """The address of a query method, and the parameters that go with every request to it."""

    address: str
    parameters: dict[str, str]

    @classmethod
    def of(cls, name_or_url: str) -> Service:
        """From a name, a site, or any part of a service's address."""
        text = str(name_or_url).strip()
        try:
            parts = urlsplit(SERVICES.get(text.upper(), text))
        except ValueError:
            parts = urlsplit("")
        if parts.scheme not in ("http", "https") or not parts.netloc:
            raise InputError(
                "{URL:service} must start with https:// or http://. Give the address of an FDSN event service."
            )
        path = parts.path.rstrip("/")
        if path.endswith("/event/1"):
            path += "/query"
        elif not path.endswith("/query"):
            path = re.sub("/fdsnws.*", "", path) + "/fdsnws/event/1/query"
        return cls(f"{parts.scheme}://{parts.netloc}{path}", dict(parse_qsl(parts.query)))

    def is_of(self, agency: str) -> bool:
        return urlsplit(self.address).netloc == urlsplit(SERVICES[agency]).netloc

    def searches(self, extent: Extent, min_mag: float | None) -> list[dict[str, str]]:
        """What to ask for, apart from the time."""
        if min_mag is None:
            return list(_boxes(extent))
        if self.is_of("GEONET"):  # it leaves out the events at the threshold itself
            min_mag -= _JUST_UNDER
        return [{**box, "minmagnitude": f"{min_mag:g}"} for box in _boxes(extent)]


def _boxes(extent: Extent) -> Iterator[dict[str, str]]:
    """One box, or two either side of the antimeridian."""
    box = extent.in_lonlat()
    latitudes = {"minlatitude": f"{box.south:.6f}", "maxlatitude": f"{box.north:.6f}"}
    if box.width >= 360:  # GeoNet would take -180 to 180 for one meridian
        yield latitudes
        return
    west = float(wrap_longitude(box.west))
    for low, high in ((west, min(west + box.width, 180)), (-180, west + box.width - 360)):
        if high > low:
            yield {"minlongitude": f"{low:.6f}", "maxlongitude": f"{high:.6f}", **latitudes}
