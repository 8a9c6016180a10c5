"""Translation, chosen by the locale of QGIS. Catalogues are JSON files, because a plugin may ship nothing compiled."""

from __future__ import annotations

import json
from functools import cache

from qgis.core import QgsApplication

from .about import RESOURCES


@cache
def language() -> str:
    """The two-letter code of the language in use."""
    code = QgsApplication.locale()[:2].lower()
    return code if code.isalpha() and (RESOURCES / "translations" / f"{code}.json").is_file() else "en"


@cache
def _catalogue() -> dict[str, str]:
    if language() == "en":
        return {}
    return dict(json.loads((RESOURCES / "translations" / f"{language()}.json").read_text(encoding="utf-8")))


def tr(text: str, /, **values: object) -> str:
    """Translate a text, then fill in its named ``{fields}``."""
    translated = _catalogue().get(text, text)
    return translated.format(**values) if values else translated
