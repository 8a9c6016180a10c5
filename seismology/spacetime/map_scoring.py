"""The benchmark's score for a model with any background and one or two kernels."""

from __future__ import annotations

import math
from dataclasses import replace

from ..core.progress import SILENT, Progress
from .history import History
from .model import SpaceTimeModel
from .scoring import Score, score


def score_model(model: SpaceTimeModel, history: History, progress: Progress = SILENT) -> Score:
    """Score the targets, each given all earlier events. As for plain ETAS, aftershocks are not cut at the region.

    The history has the model's region and m0. Its targets should be later than those fitted, which shaped the
    background.
    """
    targets = history.targets
    relative = model.background.relative(history.lon[targets], history.lat[targets], progress)
    first = score(model.parameters, history, relative, progress.part(0, 1 / len(model.kernels)))
    if model.second is None:
        return first
    second = score(replace(model.second, log10_mu=-math.inf), history, progress=progress.part(0.5, 1))
    return Score(first.rate + second.rate, first.density + second.density, first.expected + second.expected)
