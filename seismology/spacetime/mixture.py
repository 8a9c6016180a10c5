"""The next-event model mixed with the model that draws the maps, which is often the better where events are few."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import Progress
from .history import History
from .map_fitting import fit_map_model
from .map_scoring import score_model
from .model import SpaceTimeModel
from .next_event.blend import has_copied_epicentres, likely_shares
from .next_event.model import MOST_TO_BLEND, TRIAL_SHARE, fit_next_event
from .next_event.scales import Scales
from .scoring import Score


@dataclass(frozen=True)
class MapShares:
    """The map model's share of the rate in time, and of the density in space. The next-event model has the rest."""

    temporal: float
    spatial: float

    def described(self) -> Message:
        return Message(
            "The mixture takes {temporal:.0%} of its rate in time and {spatial:.0%} of its density in space from the "
            "ETAS that draws the maps, and the rest from the next-event model. The last {last:.0%} of the fitted "
            "events chose these shares.",
            temporal=self.temporal,
            spatial=self.spatial,
            last=1 - TRIAL_SHARE,
        )

    def mixed(self, next_event: Score, map_model: Score) -> Score:
        """The density in space integrates to at most 1, as that of each model does."""
        in_time, in_space = (np.array([1 - share, share]) for share in (self.temporal, self.spatial))
        rate = in_time @ [next_event.rate, map_model.rate]
        place = in_space @ [next_event.density / next_event.rate, map_model.density / map_model.rate]
        return Score(rate, rate * place, float(in_time @ [next_event.expected, map_model.expected]))


def fit_map_shares(history: History, model: SpaceTimeModel, progress: Progress) -> MapShares | None:
    """Fit both models again to the earlier targets, and let the later ones choose. ``model`` is the fit to them all.

    There is no mixture for many events, or if the map model could gain from rounded or copied epicentres.
    """
    if len(history.targets) > MOST_TO_BLEND or _gains_from_equal_places(history, model):
        return None
    cut = history.days[history.targets[int(TRIAL_SHARE * len(history.targets))]]
    early, late = history.between(history.start, cut), history.between(cut, history.end)
    early_model = fit_map_model(early, progress.part(0, 0.2)).model
    if early_model is None:
        return None
    try:
        next_event = fit_next_event(early, progress=progress.part(0.2, 0.8))
    except InputError:  # too few of the earlier events differ
        return None
    scores = next_event.score(late, progress.part(0.8, 0.9)), score_model(early_model, late, progress.part(0.9, 1))
    return MapShares(*likely_shares(*scores))


def _gains_from_equal_places(history: History, model: SpaceTimeModel) -> bool:
    scales, targets = Scales.of(history), history.targets
    rounding_km = np.quantile(scales.rounding_km(history.lon[targets], history.lat[targets]), 0.9)
    narrowest = min(kernel.D(history.m).min() for kernel in model.kernels)
    return bool(narrowest < rounding_km**2) or has_copied_epicentres(history, scales)
