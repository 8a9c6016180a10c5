"""Translation, chosen by the locale of QGIS."""

from __future__ import annotations

from qgis.core import QgsApplication

from ..seismology.core.messages import as_parameter, language, languages, shown, tr, translation_notice, use_language

__all__ = ["language", "tr", "tr_message", "translation_notice"]

if (_code := QgsApplication.locale()[:2].lower()) in languages():
    use_language(_code)


def tr_message(message: str) -> str:
    """A message of the library in the user's language, with parameters named as in QGIS."""
    return shown(message, as_parameter)
