"""The ground-motion models and weights of GEM's versions of Indonesia's national models, not of an official map."""

from __future__ import annotations

from collections.abc import Sequence

from ..catalog.regimes import Regime
from ..core.errors import InputError
from ..core.messages import Message, joined, parameter
from ..core.progress import Progress

_CRUST_2017 = dict.fromkeys(
    ("Boore 2014", "Campbell-Bozorgnia 2014", "Chiou-Youngs 2014", "Cauzzi 2014", "Zhao 2006"), 0.2
)
_SUBDUCTION_2017 = dict.fromkeys(("BC Hydro", "Zhao 2006", "Parker 2020", "Kuehn 2020"), 0.25)
_CRUST_2024 = {"Boore 2014": 0.34, "Campbell-Bozorgnia 2014": 0.33, "Chiou-Youngs 2014": 0.33}
_SUBDUCTION_2024 = {"Abrahamson-Gulerce 2020 Cascadia": 0.34, "Zhao 2006": 0.33, "Kuehn 2020 Cascadia": 0.33}

PRESETS = {
    "gem-idn-2017": {Regime.CRUST: _CRUST_2017, Regime.INTERFACE: _SUBDUCTION_2017, Regime.SLAB: _SUBDUCTION_2017},
    "gem-idn-2024": {Regime.CRUST: _CRUST_2024, Regime.INTERFACE: _SUBDUCTION_2024, Regime.SLAB: _SUBDUCTION_2024},
}
"""In the order of the dialogs' choices, so only append to it."""


def preset_named(name: str) -> dict[Regime, dict[str, float]]:
    """Each regime's models and weights."""
    found = PRESETS.get(name.strip().lower())
    if found is None:
        raise InputError(
            '{MODEL_PRESET:models} is "{name}". Choose among the presets {known}, or give models for each regime.',
            name=name,
            known=", ".join(PRESETS),
        )
    return found


def warn_of_unused(parameters: Sequence[str], progress: Progress) -> None:
    """For the models or weights, such as "CRUST_MODELS", that were given beside a preset."""
    if parameters:
        progress.warn(
            Message(
                "{MODEL_PRESET:models} sets all the models and weights, so these are not used: {names}.",
                names=joined(map(parameter, parameters)),
            )
        )
