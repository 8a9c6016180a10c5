"""Point sources as a layer."""

from __future__ import annotations

import numpy as np

from ...seismology.catalog.regimes import Regime
from ...seismology.figures.legends import RATES, Classes, Graduated, log_breaks
from ...seismology.sources.points import PointSources
from ...seismology.tables.fields import Column
from ...seismology.tables.layer import SIMULATED
from ..i18n import tr
from ..legacy import Features, of_points


def source_features(sources: PointSources, simulated: bool) -> tuple[Features, Graduated]:
    labels = np.array([regime.label for regime in Regime], dtype=object)
    columns = [
        Column("depth_km", sources.depth_km, tr("Depth (km)")),
        Column("a", sources.a, tr("a-value (a year)")),
        Column("b", sources.b, tr("b-value")),
        Column("mmin", sources.mmin, tr("Smallest magnitude")),
        Column("mmax", sources.mmax, tr("Largest magnitude")),
        Column("regime", labels[sources.regime], tr("Regime")),
        Column("rate", sources.annual_rate, tr("Events a year")),
        *[Column(SIMULATED, np.ones(len(sources), dtype=bool), tr("Simulated"))] * simulated,
    ]
    classes = Classes(tr("Events a year"), tr("a year"), log_breaks(sources.annual_rate, decades=3), RATES)
    return of_points(sources.lon, sources.lat, columns), Graduated("rate", classes)
