"""Intensity measures. In code each is its period in seconds, with 0 for PGA and -1 for PGV."""

from __future__ import annotations

import re

from ..core.errors import InputError

PGA, PGV = 0.0, -1.0


def parse_imts(text: str) -> tuple[float, ...]:
    """The periods in such as "PGA, SA(0.2), SA(1.0)"."""
    periods = []
    for item in re.split(r"[,;](?![^()]*\))", text):
        match = re.fullmatch(r"(?i)pga|sa\(?([0-9]*[.,]?[0-9]+)s?\)?", "".join(item.split()))
        if not match:
            raise InputError(
                'Unknown intensity measure "{imt}". Give PGA, or a period such as SA(1.0).', imt=item.strip()
            )
        periods.append(float((match[1] or "0").replace(",", ".")))
    return tuple(dict.fromkeys(periods))


def parse_imt(text: str) -> float:
    """One measure, which may be PGV too."""
    if str(text).strip().upper() == "PGV":
        return PGV
    period, *others = parse_imts(str(text))
    if others:
        raise InputError('"{imt}" is several intensity measures. Give one.', imt=text)
    return period


def imt_name(period: float) -> str:
    """Such as "PGA" or "SA(0.2)"."""
    return {PGA: "PGA", PGV: "PGV"}.get(period, f"SA({float(period)})")
