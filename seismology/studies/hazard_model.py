"""A hazard model from layers of sources."""

from __future__ import annotations

from typing import Any

from ..core.checks import check_kind
from ..core.effects import MinorWarning
from ..core.progress import LOGGED, Progress
from ..hazard.curves import HazardModel
from ..hazard.settings import DEFAULTS, HazardSettings
from ..io.fault_defaults import USUAL_FAULTS, FaultSettings
from ..io.source_layers import read_point_sources, with_faults
from ..sources.branches import NO_BRANCHES, SourceBranches


def hazard_model(
    points: Any = None,
    *,
    faults: Any = None,
    trenches: Any = None,
    settings: HazardSettings = DEFAULTS,
    fault_settings: FaultSettings = USUAL_FAULTS,
    branches: SourceBranches = NO_BRANCHES,
    progress: Progress = LOGGED,
) -> HazardModel:
    """Join point sources, faults and trenches into a model in which no earthquake counts twice.

    Near a fault, the points keep the small earthquakes, which a catalogue counts well, and the fault takes the large.

    Parameters
    ----------
    points : PointSources, the result of `build_sources`, path or (Geo)DataFrame, optional
        `read_point_sources` lists the columns.
    faults, trenches : path, GeoDataFrame or sequence of Fault, optional
        Surface traces in any CRS, with slip rates or annual rates. `read_faults` lists the columns.
    settings : HazardSettings
        The intensity measures, ground-motion models and aftershocks.
    fault_settings : FaultSettings
        For what the lines' columns do not say.
    branches : SourceBranches
        Alternatives for b, Mmax and slip rate, such as ``SourceBranches.usual()``.
    progress : Progress

    Returns
    -------
    HazardModel
        For `site_hazard`, `hazard_raster`, `disaggregate` and `hazard_curves`.

    Examples
    --------
    >>> trace = sr.load_sample().faults[:1].assign(slip_rate=5)
    >>> sr.hazard_model(faults=trace, settings=sr.HazardSettings("PGA, SA(1.0)"))
    HazardModel(points=0, faults=1, regimes='crust', imts='PGA, SA(1.0)')
    """
    check_kind(settings, HazardSettings)
    check_kind(fault_settings, FaultSettings)
    if faults is None and trenches is None and not fault_settings.is_usual:
        progress.warn(MinorWarning("The settings of faults have no effect, as there are no fault sources."))
    sources = read_point_sources(points, progress)
    sources, fault_sources = with_faults(sources, faults, trenches, fault_settings, progress)
    return HazardModel(sources, settings, fault_sources, branches)
