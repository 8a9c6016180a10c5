"""The parameters that the models in time share."""

from __future__ import annotations

from . import parameter_sets as sets
from . import parameters as p
from .i18n import tr
from .parameters import Parameter

FIGURES = {"LOG_LIKELIHOOD": tr("Log-likelihood"), "AIC": "AIC", "BRANCHING_RATIO": tr("Branching ratio")}


def shared(example: str) -> list[Parameter]:
    """Those after a model's own."""
    return [
        p.number("FORECAST_DAYS", tr("Forecast (days; 0: none)"), 30, 0, 36_525),
        *p.advanced(
            p.number("FORECAST_MAG", tr("Forecast the chance of this magnitude and up"), 6, -2, 10),
            p.integer("SIMULATIONS", tr("Simulations for the forecast"), 2000, 40, 100_000),
            p.layer("ZONES", tr("Zones to fit as well, one by one"), p.POLYGONS, optional=True),
            p.text("PARAMETERS", tr("Evaluate these without fitting, such as {example}", example=example)),
            sets.seed(),
        ),
        *sets.filters(with_min_mag=False),
        p.vector_output("OUTPUT", tr("Events with their intensity"), p.POINTS),
        p.vector_output("FORECAST", tr("Forecast"), p.TABLE, optional=True),
        p.vector_output("ZONE_OUTPUT", tr("Background rate by zone"), p.POLYGONS, optional=True),
        *sets.summary_and_report(),
    ]
