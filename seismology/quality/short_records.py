"""Whether a record is long enough for what is asked of it."""

from __future__ import annotations

from ..catalog.observation import Observation
from ..core.messages import Message
from ..core.progress import Progress
from ..core.times import DAYS_PER_YEAR

USUAL_RETURN_PERIOD = 475.0
"""What a source model is taken to be for."""
LEEWAY = 0.95
"""The first and last events of ten whole years are a little under ten years apart."""


def years_needed(asked_years: float) -> float:
    """A fifth of the span asked about, from one year to ten, and never under a thousandth of it."""
    return max(1.0, min(asked_years / 5, 10.0), asked_years / 1000)


def warn_of_short_record(observation: Observation, asked_years: float, progress: Progress) -> None:
    """``asked_years`` is the longest return period or horizon; 1 for rates a year."""
    needed = years_needed(asked_years)
    if observation.years >= LEEWAY * needed:
        return
    if observation.years < 1:
        length = Message("{days:.3g} days", days=observation.days)
    else:
        length = Message("{years:.1f} years", years=observation.years)
    if asked_years <= 1:
        purpose = Message("rates a year, which take a year or more")
    else:
        purpose = Message(
            "results over {asked:g} years, which take {needed:g} or more", asked=asked_years, needed=needed
        )
    progress.warn(
        Message(
            "The record covers only {length}. That is too short for {purpose}: one sequence or one quiet spell can "
            "change them many times over. Use a longer catalogue, or widen {START} and {END}.",
            length=length,
            purpose=purpose,
        )
    )


def warn_of_long_forecast(observation: Observation, forecast_days: float, progress: Progress) -> None:
    """A model of a sequence may rest on days, but not for a forecast of years."""
    if observation.days < LEEWAY * min(forecast_days / 5, 10 * DAYS_PER_YEAR):
        progress.warn(
            Message(
                "The record covers only {days:,.1f} days. That is too short for a forecast of {ahead:,.0f} days. Use "
                "a longer catalogue, or fewer {FORECAST_DAYS:days}.",
                days=observation.days,
                ahead=forecast_days,
            )
        )
