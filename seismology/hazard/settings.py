"""The choices that a hazard calculation depends on, apart from its sources and sites."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..catalog.regimes import Regime
from ..core.errors import InputError
from ..ground_motion import MODELS
from ..ground_motion.base import GroundMotionModel
from ..ground_motion.imt import PGA
from ..sources.aftershocks import Aftershocks

DEFAULT_REACH_KM = {Regime.CRUST: 300.0, Regime.INTERFACE: 500.0, Regime.SLAB: 500.0}
MAX_REACH_KM = 1500.0


@dataclass(frozen=True)
class HazardSettings:
    """``models`` weights ground-motion models by name; a regime that it leaves out takes its first model.

    ``truncation`` is in standard deviations, and 0 leaves only the median. A blank ``max_distance_km`` is
    `DEFAULT_REACH_KM`. With ``aftershocks``, rates are those of whole sequences.
    """

    periods: tuple[float, ...] = (PGA,)
    models: Mapping[Regime, Mapping[str, float]] = field(default_factory=dict)
    finite: bool = True
    max_distance_km: float | None = None
    truncation: float = 3.0
    mag_step: float = 0.1
    aftershocks: Aftershocks | None = None
    rupture_step_km: float | None = None

    def __post_init__(self) -> None:
        if self.max_distance_km is not None and not 0 < self.max_distance_km <= MAX_REACH_KM:
            raise InputError(f"MAX_DISTANCE is {self.max_distance_km:g} km. Give above 0 and up to {MAX_REACH_KM:g}.")
        if not self.truncation >= 0:
            raise InputError("TRUNCATION is a number of standard deviations. Give 0 or more.")
        if not 0.01 <= self.mag_step <= 0.5:
            raise InputError(f"MAG_STEP is {self.mag_step:g}. Give a step from 0.01 to 0.5.")

    def reach_km(self, regime: Regime) -> float:
        """The rupture distance from which earthquakes no longer count."""
        return self.max_distance_km or DEFAULT_REACH_KM[regime]

    def fault_step_km(self, for_map: bool) -> float:
        """The distance between a fault's ruptures near a site. Without scatter, curves need a very fine one."""
        usual = (2.0 if for_map else 0.5) if self.truncation > 0 else (1.0 if for_map else 0.03)
        return self.rupture_step_km or usual

    def weighted(self, regime: Regime) -> list[tuple[GroundMotionModel, float]]:
        """A regime's models, with weights that add up to 1."""
        known = {model.name: model for model in MODELS[regime]}
        weights = self.models.get(regime) or {MODELS[regime][0].name: 1.0}
        if unknown := set(weights) - set(known):
            raise InputError(f'There is no {regime.label} model "{min(unknown)}". Choose among {", ".join(known)}.')
        total = sum(weights.values())
        if not (min(weights.values()) >= 0 and 0 < total < float("inf")):
            raise InputError(f"The weights of the {regime.label} models must not be negative, nor all zero.")
        return [(known[name], weight / total) for name, weight in weights.items() if weight > 0]


DEFAULTS = HazardSettings()
