"""The report and summary of a Hawkes fit."""

from __future__ import annotations

from typing import Any

from ..core.messages import Message
from ..temporal.result import HawkesFit
from . import temporal

ALGORITHM = "hawkes"
TITLE = Message("Hawkes process")
describe = temporal.describe


def summary(fit: HawkesFit) -> dict[str, Any]:
    return {
        **temporal.summary(fit),
        "orders": fit.estimate.model.orders._asdict(),
        "min_intensity": fit.estimate.lowest[1],
        "goes_negative": fit.estimate.goes_negative,
    }
