"""The choices for a fit in time, and for its forecast."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..core.checks import check_number, check_positive, settle
from ..core.errors import InputError
from ..core.times import DAYS_PER_YEAR
from .hawkes.model import MAX_ORDER, Orders

SEARCHED_ORDER = 3
"""The highest that a choice by AIC tries, where none is given."""


@dataclass(frozen=True)
class HawkesSettings:
    """The terms of a Hawkes process. An order of None is 1, or up to 3 with ``select``.

    Parameters
    ----------
    trend_order : int, optional
        Terms of the polynomial background rate, from 0 to 12. With 1 it is constant.
    response_order : int, optional
        Terms of the response to the catalogue's own events. With 0 the process is Poisson.
    harmonics : int
        Harmonics of a cycle in the background rate.
    external_order : int, optional
        Terms of the response to outside events, if there are any.
    period_days : float
        The period of the cycle, in days.
    select : bool
        Choose the orders by AIC, up to those given.
    parameters : mapping or str, optional
        Values to evaluate without fitting, such as ``"T1=0.01, c=0.1, a1=0.04"``. Their names set the orders.

    Examples
    --------
    >>> sr.HawkesSettings(harmonics=1, select=True).orders(has_external=False)
    Orders(trend=3, harmonics=1, response=3, external=0)
    """

    trend_order: int | None = None
    response_order: int | None = None
    harmonics: int = 0
    external_order: int | None = None
    period_days: float = DAYS_PER_YEAR
    select: bool = False
    parameters: Mapping[str, float] | str | None = None

    def __post_init__(self) -> None:
        for name, order in self.given_orders.items():
            check_number(order, f"{{{name}}}", 0, MAX_ORDER, whole=True)
        check_positive(self.period_days, "{PERIOD:period_days}")
        if self.select not in (True, False):
            raise InputError("{SELECT} is {value}. Give True or False.", value=repr(self.select))
        if self.parameters is not None:
            settle(self, parameters=parse_parameters(self.parameters))

    @property
    def given_orders(self) -> dict[str, int]:
        """Those that were not left at their defaults, by parameter."""
        orders = {
            "TREND_ORDER": self.trend_order,
            "RESPONSE_ORDER": self.response_order,
            "HARMONICS": None if self.harmonics == 0 else self.harmonics,
            "EXTERNAL_ORDER": self.external_order,
        }
        return {name: order for name, order in orders.items() if order is not None}

    def orders(self, has_external: bool) -> Orders:
        """With the blanks filled in."""
        usual = SEARCHED_ORDER if self.select else 1
        given = self.given_orders
        return Orders(
            trend=given.get("TREND_ORDER", usual),
            harmonics=given.get("HARMONICS", 0),
            response=given.get("RESPONSE_ORDER", usual),
            external=given.get("EXTERNAL_ORDER", usual if has_external else 0),
        )


@dataclass(frozen=True)
class EtasSettings:
    """What an ETAS fit holds fixed.

    Parameters
    ----------
    reference_mag : float, optional
        The magnitude M0 at which the productivity is K. By default the selection's ``min_mag``, or else the smallest.
    fixed_p : float, optional
        Hold Omori's p at this, from 0.3 to 6.
    parameters : mapping or str, optional
        Values to evaluate without fitting, such as ``"mu=0.02, K=0.01, c=0.01, alpha=2, p=1"``.

    Examples
    --------
    >>> sr.EtasSettings(parameters="mu=0.02, K=0.01, c=0.01, alpha=2, p=1").parameters["alpha"]
    2.0
    """

    reference_mag: float | None = None
    fixed_p: float | None = None
    parameters: Mapping[str, float] | str | None = None

    def __post_init__(self) -> None:
        if self.reference_mag is not None:
            check_number(self.reference_mag, "{MIN_MAG:reference_mag}", -10, 10)
        if self.fixed_p is not None:
            check_number(self.fixed_p, "{FIXED_P}", 0.3, 6)
        if self.parameters is not None:
            settle(self, parameters=parse_parameters(self.parameters))


@dataclass(frozen=True)
class ForecastSettings:
    """What to forecast, and from how many simulated futures.

    Parameters
    ----------
    days : float
        How far to look past the end of the observation, in days, up to a century.
    mag : float
        The chance is of at least one event of this magnitude and up.
    simulations : int
        The number of futures, from 40 to 100,000.
    seed : int
        The same seed gives the same forecast.

    Examples
    --------
    >>> sr.ForecastSettings(days=7, mag=6.5)
    ForecastSettings(days=7, mag=6.5, simulations=2000, seed=0)
    """

    days: float = 30.0
    mag: float = 6.0
    simulations: int = 2000
    seed: int = 0

    def __post_init__(self) -> None:
        check_positive(self.days, "{FORECAST_DAYS:days}", 100 * DAYS_PER_YEAR)
        check_number(self.mag, "{FORECAST_MAG:mag}", -2, 10)
        check_number(self.simulations, "{SIMULATIONS}", 40, 100_000, whole=True)
        check_number(self.seed, "{SEED}", 0, whole=True)


def parse_parameters(given: Mapping[str, float] | str) -> dict[str, float]:
    """From a mapping, or text such as "mu=0.02, K=0.002". Case matters, and no name may come twice."""
    try:
        if isinstance(given, str):
            pairs: list = [item.split("=") for item in given.replace(";", ",").split(",") if item.strip()]
        else:
            pairs = list(given.items())
        values = {name.strip(): float(value) for name, value in pairs}
    except (ValueError, TypeError, AttributeError):
        values = {}
    if not values or not np.isfinite(list(values.values())).all():
        raise InputError("{PARAMETERS} takes names and numbers, such as c=0.1, a1=0.04. Use the names of a summary.")
    if len(values) < len(pairs):
        raise InputError("{PARAMETERS} has a name twice. Give each one value.")
    return values
