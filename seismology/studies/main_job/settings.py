"""What the user asks of the main job, checked before any long work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...catalog.observation import Selection
from ...core.checks import check_choice, check_kind, check_number, check_positive, settle
from ...geo.area import Area
from ...geo.raster import Raster
from ...geo.towns import Towns
from ...hazard.ground import ROCK_VS30, SOIL_VS30
from ...hazard.maps import checked_return_periods
from ...hazard.settings import HazardSettings
from ...io.fault_defaults import FaultSettings
from ...quality.suspects import SuspectUse
from ...risk.people import Population
from ...sources.gridded.settings import SourceSettings
from ...tables.layer import Layer


@dataclass(frozen=True)
class MapSettings:
    """`risk_maps` describes each of these."""

    area: Area
    selection: Selection
    find_outages: bool
    suspects: SuspectUse
    sources: SourceSettings
    target_mag: float
    cell_size: float | None
    return_periods: Sequence[float]
    vs30: float | Raster
    hazard: HazardSettings
    faults: FaultSettings
    scheduler: str
    towns: Towns | None = None
    districts: Layer | None = None
    population: Population | None = None
    country: str | None = None
    district_vs30: float | None = None

    def __post_init__(self) -> None:
        check_kind(self.selection, Selection)
        settle(self, suspects=check_choice(self.suspects, SuspectUse, "{SUSPECTS}"))
        check_kind(self.hazard, HazardSettings)
        check_kind(self.faults, FaultSettings)
        check_number(self.target_mag, "{TARGET_MAG}", -2, 10)
        if not isinstance(self.vs30, Raster):
            check_number(self.vs30, "{VS30}", 100, 3000)
        if self.district_vs30 is not None:
            check_number(self.district_vs30, "{DISTRICT_VS30}", 100, 3000)
        if self.cell_size is not None:
            check_positive(self.cell_size, "{CELL_SIZE}")
        settle(self, return_periods=checked_return_periods(self.return_periods))

    @property
    def vs30_for_deaths(self) -> float | Raster:
        """Reference rock is a convention of hazard maps, and not the ground that people live on."""
        if self.district_vs30 is not None:
            return self.district_vs30
        return self.vs30 if isinstance(self.vs30, Raster) or self.vs30 != ROCK_VS30 else SOIL_VS30

    @property
    def mc(self) -> float | None:
        return self.sources.mc
