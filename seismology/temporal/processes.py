"""Either model, where it does not matter which."""

from __future__ import annotations

from ..core.progress import SILENT, Progress
from ..recurrence.magnitude_law import MagnitudeLaw
from .etas import simulation as etas
from .etas.model import Etas
from .forecast import Runs
from .hawkes import simulation as hawkes
from .hawkes.model import Hawkes
from .series import Series


def simulate(
    model: Hawkes | Etas,
    past: Series,
    start: float,
    end: float,
    law: MagnitudeLaw,
    runs: int = 1,
    seed: int = 0,
    progress: Progress = SILENT,
) -> Runs:
    if isinstance(model, Etas):
        return etas.simulate(model, past, start, end, law, runs, seed, progress)
    return hawkes.simulate(model, past, start, end, law, runs, seed, progress)
