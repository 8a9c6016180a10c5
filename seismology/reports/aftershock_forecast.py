"""The report and summary of an aftershock forecast. The report prints as the advisory alone, a sheet a language."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from ..core.effects import Effect, ranked
from ..core.messages import Message, joined, language, languages, speaking, tr
from ..core.times import TIME
from ..risk.aftershock_maps import AftershockForecast
from ..spacetime.parameters import NAMES
from . import advisory, layout
from .page import Page, interval_text

ALGORITHM = "aftershockforecast"
TITLE = advisory.TITLE
LANGUAGE_NAMES = {"en": "English", "id": "Bahasa Indonesia"}
USGS_LABELS = {1: "1 Day", 7: "1 Week", 30: "1 Month", 365: "1 Year"}


def describe(page: Page, result: AftershockForecast) -> None:
    codes = sorted(languages(), key=language().__ne__)
    links = " | ".join(
        f'<a href="#advisory-{code}" lang="{code}">{LANGUAGE_NAMES.get(code, code)}</a>' for code in codes
    )
    grave_warnings = len(ranked(page.log.warnings).get(Effect.MAJOR, ()))
    sheets = []
    for code in codes:
        with speaking(code):
            sheets.append(advisory.sheet(result, grave_warnings, page.progress))
    page.handout = "\n".join([f'<p class="languages">{links}</p>', *sheets])
    page.css += layout.style_sheet("advisory")
    page.has_contents = False

    page.heading(tr("How the forecast was made"))
    found, shaking = result.sequence, result.shaking_model
    said = [
        Message(
            "The model has events from M {mag:g} to {mmax:.1f}, with a b-value of {b:.2f}.",
            mag=found.m0,
            mmax=found.mmax,
            b=found.b_value,
        )
    ]
    if found.update is not None:
        said.append(
            Message(
                "This sequence is {factor:.2g} times as productive as the model's usual one (95 % range {range}), "
                "going by {count:,} aftershocks.",
                factor=found.update.factor,
                range=interval_text(found.update.low, found.update.high),
                count=found.update.events,
            )
        )
    said.append(
        Message(
            "Shaking is that of the regime {regime}, at depths of {depths} km, by {models}.",
            regime=shaking.regime.word,
            depths=joined(map(round, sorted(set(shaking.depths_km)))),
            models=joined(model.name for model in shaking.models),
        )
    )
    page.bullets(said)


def summary(result: AftershockForecast) -> dict[str, Any]:
    """``observations``, ``model`` and ``forecast`` are laid out as the USGS does, with milliseconds since 1970."""
    found, shock, shaking = result.sequence, result.main_shock, result.shaking_model
    table, extent = found.table, found.grid.extent.in_lonlat()
    fields = ("time", "lon", "lat", "depth_km", "mag")
    return {
        "from": result.start,
        "days": found.days,
        "extent": [extent.west, extent.east, extent.south, extent.north],
        "min_mag": found.m0,
        "expected": result.expected,
        "main_shock": {name: getattr(shock, name)[0] for name in fields} if len(shock) else None,
        "productivity": None if found.update is None else vars(found.update),
        "simulations": found.futures.count,
        "capped_share": found.capped_share,
        "shaking": {
            "intensity": shaking.intensity,
            "regime": shaking.regime.label,
            "depths_km": shaking.depths_km,
            "models": {model.name: weight for model, weight in shaking.settings.weighted(shaking.regime)},
            "highest_chance": result.highest_chance,
        },
        "expireTime": _ms(result.after(found.days)),
        "observations": [
            {"magnitude": mag, "count": int(count)} for mag, count in zip(table.magnitudes, table.observed)
        ],
        "model": {"name": "Space-time ETAS", "parameters": _parameters(result)},
        "forecast": [_window(result, at) for at in range(len(table.window_days))],
    }


def _parameters(result: AftershockForecast) -> dict[str, Any]:
    """Those of the model before the sequence updated it. `spacetimeetas` gives their errors."""
    model = result.model
    second = {} if model.second is None else {f"second_{name}": getattr(model.second, name) for name in NAMES[1:]}
    return {**asdict(model.parameters), **second, "b": model.b_value, "m0": model.m0, "mmax": model.mmax}


def _window(result: AftershockForecast, at: int) -> dict[str, Any]:
    table, shock = result.sequence.table, result.main_shock
    days = table.window_days[at]
    bins = [
        {
            "magnitude": mag,
            "p95minimum": int(table.low[at, column]),
            "p95maximum": int(table.high[at, column]),
            "probability": table.probability[at, column],
            "median": int(table.median[at, column]),
            "expected": table.expected[at, column],
            "extrapolated": table.extrapolated[column],
        }
        for column, mag in enumerate(table.magnitudes)
    ]
    larger = {"magnitude": shock.mag[0], "probability": table.above_main_shock[at]} if len(shock) else None
    times = {"timeStart": _ms(result.start), "timeEnd": _ms(result.after(days))}
    return {**times, "label": USGS_LABELS[round(days)], "bins": bins, "aboveMainshockMag": larger}


def _ms(time: np.datetime64) -> int:
    return int(time.astype(TIME).astype(np.int64))
