"""Either model, where it does not matter which."""

from __future__ import annotations

from ..core.progress import SILENT, Progress
from .etas import simulation as etas
from .etas.model import Etas
from .hawkes import simulation as hawkes
from .hawkes.model import Hawkes
from .runs import Plan, Runs
from .series import Series


def simulate(model: Hawkes | Etas, past: Series, plan: Plan, progress: Progress = SILENT) -> Runs:
    """Carry on from the events of ``past``."""
    if isinstance(model, Etas):
        return etas.simulate(model, past, plan, progress)
    return hawkes.simulate(model, past, plan, progress)
