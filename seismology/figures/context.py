"""What a map shows besides its own data, and how that looks, in matplotlib and in QGIS alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..core.messages import Message
from ..geo.extent import Extent
from ..geo.shapes import Shapes
from ..geo.towns import Towns
from .legends import Plain

GEOLOGY = {
    "fault": (Message("Faults"), Plain("#111111", width_mm=0.25)),
    "subduction": (Message("Subduction trenches"), Plain("#0b5fa5", width_mm=0.6)),
    "volcano": (Message("Volcanoes"), Plain("#00735a", "triangle")),
}
"""The title of each kind, for `shown` to translate, and its style."""
DISTANCES = {
    "fault": Message("Distance to a fault"),
    "subduction": Message("Distance to a subduction zone"),
    "volcano": Message("Distance to a volcano"),
}
HAZARD_GEOLOGY = {
    "fault_source": (Message("Faults that are hazard sources"), Plain("#10106e", width_mm=0.45)),
    "other_fault": (Message("Faults shown for reference"), Plain("#3d3d6b", width_mm=0.22, dashed=True)),
    "subduction_source": (Message("Trenches that are hazard sources"), Plain("#0b5fa5", width_mm=0.8)),
    "other_subduction": (Message("Trenches shown for reference"), Plain("#0b5fa5", width_mm=0.35, dashed=True)),
    "volcano": (Message("Volcanoes, shown for reference"), GEOLOGY["volcano"][1]),
}
"""The same features beside a hazard model, which only some of them are part of."""
MARKS = {
    **HAZARD_GEOLOGY,
    **GEOLOGY,
    "epicentre": (Message("Epicentre"), Plain("#111111")),
    "rupture": (Message("Rupture"), Plain("#111111", width_mm=0.3)),
    "aftershock": (Message("Aftershocks so far"), Plain("#0b5fa5", "dot")),
    "main_shock": (Message("Main shock"), Plain("#00c8ff", "star")),
}
"""All that a backdrop can hold."""

SEA, LAND = "#d9e9fa", "#e9e4d8"
"""Where there are no data."""
SEA_VEIL = 0.64
"""The opacity of the sea's colour over data. Land keeps the colours of the legend."""
COAST = Plain("#1c1c1c", width_mm=0.22)
SHALLOWS = Plain("#35607f", width_mm=1.3)
"""A faint band on the sea's side of the coast, which lifts land of any colour off the sea."""
EDGE = Plain("#777777", width_mm=0.2)
"""Of the data, where the frame shows more."""
DISTRICT = Plain("#5a5048", width_mm=0.1)
TOWN = Plain("#111111", "square")
TOWN_MM, TOWN_LABEL_POINTS = 1.4, 7.0
HALO, HALO_MM = "#ffffff", 0.35
"""Around a label, and along each side of a line that is a source."""
CASED_FROM_MM = 0.4
"""Thinner lines have no halo."""
STAMP_COLOUR = "#b00020"


@dataclass(frozen=True)
class Backdrop:
    """What a map has besides its data: a stamp if they are simulated, features by kind of `MARKS`, and a note.

    ``towns`` of None are the bundled ones, unless the data are simulated. A ``title`` replaces that of the legend.
    ``sea_veiled`` is False for data that lie on land by nature. A map that is ``printed`` fills a page of A4, and
    one that is ``small`` half of its width.
    An ``extent`` in longitude and latitude frames the map, in place of that of its data.
    """

    simulated: bool = False
    geology: Mapping[str, Shapes] = field(default_factory=dict)
    footnote: str = ""
    towns: Towns | None = None
    districts: Shapes | None = None
    title: str = ""
    subtitle: str = ""
    sea_veiled: bool = True
    printed: bool = False
    extent: Extent | None = None
    small: bool = False


BARE = Backdrop()
"""Only the land, the sea and the main towns."""
