"""How geology and coasts look beside a result."""

from __future__ import annotations

from ..core.messages import tr
from .legends import Plain

GEOLOGY = {
    "fault": (tr("Faults"), Plain("#111111", width_mm=0.25)),
    "subduction": (tr("Subduction trenches"), Plain("#0b5fa5", width_mm=0.6)),
    "volcano": (tr("Volcanoes"), Plain("#00735a", "triangle")),
}
COAST = Plain("#666666", width_mm=0.15)
