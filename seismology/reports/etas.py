"""The report and summary of an ETAS fit."""

from __future__ import annotations

from typing import Any

from ..core.messages import Message
from ..temporal.result import EtasFit
from . import temporal

ALGORITHM = "etas"
TITLE = Message("ETAS model")
describe = temporal.describe


def summary(fit: EtasFit) -> dict[str, Any]:
    return {
        **temporal.summary(fit),
        "reference_mag": fit.estimate.model.reference_mag,
        "omori": None if fit.omori is None else fit.omori.as_dict(),
    }
