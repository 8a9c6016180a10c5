"""The choices that a hazard calculation depends on, apart from its sources and sites."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..catalog.regimes import Regime
from ..core.checks import check_choice, check_number, check_positive, settle
from ..core.errors import InputError
from ..core.messages import Message, joined, parameter
from ..ground_motion import MODELS
from ..ground_motion.base import GroundMotionModel
from ..ground_motion.imt import PGA, PGV, parse_imts
from ..sources.aftershocks import Aftershocks
from .presets import preset_named

DEFAULT_REACH_KM = {Regime.CRUST: 300.0, Regime.INTERFACE: 500.0, Regime.SLAB: 500.0, Regime.STABLE: 500.0}
MAX_REACH_KM = 1500.0


@dataclass(frozen=True)
class HazardSettings:
    """How earthquakes are turned into ground motion.

    Parameters
    ----------
    periods : sequence of float, or str
        Spectral periods in seconds, with 0 for PGA. Text such as "PGA, PGV, SA(1.0)" will do too. PGV is kept
        as -1, and its levels and motions are in cm/s, even under a name that ends in ``_g``.
    models : mapping or str
        For a regime, the name of a ground-motion model, or a mapping from names to weights. docs/ground-motion.md lists
        them. A regime that is left out takes "Boore 2014" in the crust, "Somerville 2009 with site term" in stable
        crust, and else "BC Hydro". The presets "gem-idn-2017" and
        "gem-idn-2024" follow GEM's versions of Indonesia's national models, not an official map.
    finite : bool
        Whether the ruptures of point sources have a size. Without one, hazard is understated.
    max_distance_km : float, optional
        The rupture distance from which earthquakes no longer count: 300 km in active crust, and else 500 km.
    truncation : float
        Where the scatter about the median is cut, in standard deviations. 0 leaves only the median.
    mag_step : float
        The width of the magnitude bins.
    aftershocks : Aftershocks, optional
        With these, rates are those of whole sequences in which any shock exceeds.
    rupture_step_km : float, optional
        The distance between a fault's ruptures near a site: by default 0.5 km for curves and 2 km for maps, and
        less where ``truncation`` is 0.

    Examples
    --------
    >>> settings = sr.HazardSettings("PGA, SA(1.0)", {"crust": {"Boore 2014": 3, "Zhao 2006": 1}})
    >>> settings.periods
    (0.0, 1.0)
    >>> [(model.name, weight) for model, weight in settings.weighted(sr.Regime.CRUST)]
    [('Boore 2014', 0.75), ('Zhao 2006', 0.25)]
    >>> sr.HazardSettings(models="gem-idn-2024").models[sr.Regime.CRUST]
    {'Boore 2014': 0.34, 'Campbell-Bozorgnia 2014': 0.33, 'Chiou-Youngs 2014': 0.33}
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
        settle(self, periods=_checked_periods(self.periods), models=_checked_models(self.models))
        if self.finite not in (True, False):
            raise InputError("{RUPTURES:finite} is {value}. Give True or False.", value=repr(self.finite))
        if self.max_distance_km is not None:
            check_positive(self.max_distance_km, "{MAX_DISTANCE:max_distance_km}", MAX_REACH_KM)
        check_truncation(self.truncation)
        check_number(self.mag_step, "{MAG_STEP}", 0.01, 0.5)
        if not (self.aftershocks is None or isinstance(self.aftershocks, Aftershocks)):
            raise InputError("{AFTERSHOCKS} takes an Aftershocks, such as Aftershocks(), or None.")
        if self.rupture_step_km is not None:
            check_positive(self.rupture_step_km, "{RUPTURE_STEP:rupture_step_km}")

    def reach_km(self, regime: Regime) -> float:
        """The rupture distance from which earthquakes no longer count."""
        return self.max_distance_km or DEFAULT_REACH_KM[regime]

    def fault_step_km(self, for_map: bool) -> float:
        """The distance between a fault's ruptures near a site. Without scatter, curves need a very fine one."""
        if self.rupture_step_km:
            return self.rupture_step_km
        if self.truncation == 0:
            return 1.0 if for_map else 0.03
        return 2.0 if for_map else 0.5

    def weighted(self, regime: Regime) -> list[tuple[GroundMotionModel, float]]:
        """A regime's models, with weights that add up to 1."""
        weights = self.models.get(regime) or {MODELS[regime][0].name: 1.0}
        total = sum(weights.values())
        return [(model_named(name, regime), weight / total) for name, weight in weights.items() if weight > 0]

    def check_periods(self, regimes: Sequence[Regime]) -> None:
        """Refuse measures that some regimes' models do not give. For PGV, name every change that is needed."""
        if PGV in self.periods and (remedies := [remedy for regime in regimes if (remedy := self._for_pgv(regime))]):
            raise InputError(
                "Some ground-motion models have no PGV. Change them, with no {MODEL_PRESET:preset}: {remedies}.",
                remedies=joined(remedies, "; "),
            )
        for regime in regimes:
            for model, _ in self.weighted(regime):
                for period in self.periods:
                    model.check_period(period)

    def _for_pgv(self, regime: Regime) -> Message | None:
        lacking = [model.name for model, _ in self.weighted(regime) if PGV not in model.periods]
        if not lacking:
            return None
        return Message(
            "in {name}, replace {lacking} with any of {known}",
            name=parameter(f"{regime.name}_MODELS"),
            lacking=", ".join(lacking),
            known=", ".join(model.name for model in MODELS[regime] if PGV in model.periods),
        )


def model_named(name: str, regime: Regime) -> GroundMotionModel:
    """One of a regime's ground-motion models."""
    known = {model.name: model for model in MODELS[regime]}
    if name not in known:
        raise InputError(
            'There is no {regime} model "{name}". Choose among {known}.',
            regime=regime.word,
            name=name,
            known=", ".join(known),
        )
    return known[name]


def check_truncation(truncation: float) -> None:
    """Infinity stands for no truncation."""
    if truncation != np.inf:
        check_number(truncation, "{TRUNCATION}", 0)


def _checked_periods(periods: Any) -> tuple[float, ...]:
    given = np.ravel(periods).tolist()
    if not given:
        raise InputError("{IMT:periods} is empty. Give PGA, or a period such as SA(1.0).")
    if all(isinstance(period, str) for period in given):
        return parse_imts(";".join(given))
    for period in given:
        if period != PGV:
            check_number(period, "{IMT:periods}", 0)
    return tuple(map(float, given))


def _checked_models(models: Any) -> dict[Regime, dict[str, float]]:
    if isinstance(models, str):
        models = preset_named(models)
    if not (isinstance(models, Mapping) and all(isinstance(each, (str, Mapping)) for each in models.values())):
        raise InputError("{MODELS} takes a mapping from each regime to a model's name, or to names and their weights.")
    checked = {}
    for key, chosen in models.items():
        regime = check_choice(key, Regime, "{REGIME}")
        weights = {chosen: 1.0} if isinstance(chosen, str) else dict(chosen)
        for name, weight in weights.items():
            model_named(name, regime)
            check_number(weight, name)
        if weights and not (min(weights.values()) >= 0 and sum(weights.values()) > 0):
            raise InputError(
                "The weights of the {regime} models must not be negative, nor all zero.", regime=regime.word
            )
        checked[regime] = weights
    return checked


DEFAULTS = HazardSettings()
