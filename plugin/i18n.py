"""Translation, chosen by the locale of QGIS."""

from __future__ import annotations

import re

from qgis.core import QgsApplication, QgsProcessingAlgorithm

from ..seismology.core.messages import (
    Naming,
    as_parameter,
    language,
    languages,
    shown,
    tr,
    translation_notice,
    use_language,
)

__all__ = ["by_label", "language", "tr", "tr_message", "translation_notice"]

if (_code := QgsApplication.locale()[:2].lower()) in languages():
    use_language(_code)


def by_label(algorithm: QgsProcessingAlgorithm) -> Naming:
    """Calls a parameter by its label, without the hints in brackets, and then by the name that scripts give it."""
    labels = {each.name(): re.sub(r" \([^()]*\)", "", each.description()) for each in algorithm.parameterDefinitions()}
    return lambda name, _keyword: f"\u201c{labels[name]}\u201d ({name})" if name in labels else name


def tr_message(message: str, naming: Naming = as_parameter) -> str:
    """A message of the library in the user's language, with parameters named as in QGIS."""
    return shown(message, naming)
