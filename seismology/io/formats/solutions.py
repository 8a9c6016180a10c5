"""One row for an event that has several magnitudes, as in QuakeML, ISF and Nordic files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...tables.magnitude_columns import OTHER_MAGNITUDES, rank


class Magnitude(NamedTuple):
    """As written. ``origin`` identifies the origin that it was measured for."""

    agency: str
    label: str
    value: str
    origin: str = ""


@dataclass
class MagnitudeChooser:
    """Picks each event's magnitude, and counts the events for which the order of types decided."""

    choices: int = 0

    def cells(self, magnitudes: Sequence[Magnitude], eligible: Sequence[Magnitude] = ()) -> dict[str, str]:
        """The best of those ``eligible``, or of all if none is, with the others as the text of one cell."""
        candidates = eligible or magnitudes
        if not candidates:
            return {"mag": "", "mag_type": ""}
        best = candidates[0]
        if len(candidates) > 1:
            best = min(candidates, key=lambda magnitude: rank(magnitude.label, magnitude.value))
            self.choices += 1
        others = "; ".join(" ".join(other[:3]).strip() for other in magnitudes if other is not best)
        return {"mag": best.value, "mag_type": best.label, **({OTHER_MAGNITUDES: others} if others else {})}
