"""A repr that fits on a line or two, however much a result holds."""

from __future__ import annotations

from collections.abc import Sized
from dataclasses import fields
from enum import Enum
from typing import Any

import numpy as np

LONGEST_VALUE, LONGEST_REPR = 40, 300


class Brief:
    """The base of a ``@dataclass(repr=False)`` that holds arrays. `_headline` may pick the figures to show."""

    def _headline(self: Any) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self) if field.repr}

    def __repr__(self) -> str:
        text = ", ".join(f"{name}={_briefly(value)}" for name, value in self._headline().items())
        cut = text if len(text) <= LONGEST_REPR else text[:LONGEST_REPR].rpartition(", ")[0] + ", ..."
        return f"{type(self).__name__}({cut})"


def _briefly(value: object) -> str:
    if isinstance(value, np.ndarray):
        return _briefly(value.item()) if value.size == 1 else f"<{' x '.join(map(str, value.shape))} values>"
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, (float, np.floating)):
        return f"{value:.4g}"
    if isinstance(value, np.generic):
        return str(value)
    if isinstance(value, Sized) and not isinstance(value, str) and len(value) > 4:
        return f"<{type(value).__name__} of {len(value):,}>"
    text = repr(value)
    return text if len(text) <= LONGEST_VALUE else f"<{type(value).__name__}>"
