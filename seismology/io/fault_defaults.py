"""What is assumed for a fault whose fields are silent."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum

from ..catalog.regimes import Regime
from ..core.brief import Brief
from ..core.checks import check_choice, check_number, settle
from ..sources import ruptures
from ..sources.faults.handover import BUFFER_KM
from ..sources.faults.magnitudes import Distribution

RIGHT, LEFT = 1, -1
CRUST_DEPTHS_KM, INTERFACE_DEPTHS_KM = (0, 15), (10, 50)
CRUST_MMAX = 8


class DipSide(IntEnum):
    RIGHT = 0
    LEFT = 1
    BOTH = 2


class ScalingChoice(IntEnum):
    BY_MECHANISM = 0
    PEER = 1


_SIDES = {DipSide.RIGHT: (RIGHT,), DipSide.LEFT: (LEFT,), DipSide.BOTH: (RIGHT, LEFT)}


@dataclass(frozen=True)
class FaultDefaults:
    """What one layer takes from `FaultSettings`. ``sides`` holds `RIGHT`, `LEFT` or both."""

    regime: Regime = Regime.CRUST
    slip_mm_a_year: float | None = None
    distribution: Distribution = Distribution.EXPONENTIAL
    sides: tuple[int, ...] = (RIGHT,)
    scaling: ruptures.Scaling | None = None
    interface_dip: float = 13.0
    interface_mmax: float = 9.0


@dataclass(frozen=True, repr=False)
class FaultSettings(Brief):
    """What is assumed for faults and trenches where their own fields are silent.

    Parameters
    ----------
    slip_rate, trench_slip_rate : float, optional
        In mm a year. Without one, a line that has no rate of its own is not a source. For a trench, give only the part
        of the convergence that earthquakes release.
    trench_dip : float
        The dip of an interface, in degrees.
    trench_mmax : float
        The cap on an interface's Mmax, where that comes from its area.
    mfd : str
        The distribution of magnitudes: "exponential", "characteristic" or "single".
    dip_side : str, optional
        Where a crustal fault dips, seen along its line: "right", "left", or "both" at half the rate each.
        By default it is right, and both in `risk_maps`.
    scaling : str
        The size of ruptures: "by mechanism", or "peer" for the log area = M - 4 of the PEER tests.
    buffer_km : float
        In a hazard model, point sources this near yield to a fault, as in `without_double_counting`. With 0 none do.

    Examples
    --------
    >>> sr.FaultSettings(trench_slip_rate=40, dip_side="both").dip_side.name
    'BOTH'
    """

    slip_rate: float | None = None
    trench_slip_rate: float | None = None
    trench_dip: float = FaultDefaults.interface_dip
    trench_mmax: float = FaultDefaults.interface_mmax
    mfd: Distribution = Distribution.EXPONENTIAL
    dip_side: DipSide | None = None
    scaling: ScalingChoice = ScalingChoice.BY_MECHANISM
    buffer_km: float = BUFFER_KM

    def __post_init__(self) -> None:
        settle(
            self,
            mfd=check_choice(self.mfd, Distribution, "{FAULT_MFD:mfd}"),
            dip_side=None if self.dip_side is None else check_choice(self.dip_side, DipSide, "{DIP_SIDE}"),
            scaling=check_choice(self.scaling, ScalingChoice, "{FAULT_SCALING:scaling}"),
        )
        if self.slip_rate is not None:
            check_number(self.slip_rate, "{SLIP_RATE}", 0, 250)
        if self.trench_slip_rate is not None:
            check_number(self.trench_slip_rate, "{TRENCH_SLIP_RATE}", 0, 250)
        check_number(self.trench_dip, "{TRENCH_DIP}", 3, 90)
        check_number(self.trench_mmax, "{TRENCH_MMAX}", 6, 9.7)
        check_number(self.buffer_km, "{FAULT_BUFFER:buffer_km}", 0, 200)

    @property
    def is_usual(self) -> bool:
        return replace(self, dip_side=self.dip_side or DipSide.RIGHT) == FaultSettings(dip_side=DipSide.RIGHT)

    def defaults(self, regime: Regime) -> FaultDefaults:
        """Those for a layer of crustal faults, or of trenches."""
        return FaultDefaults(
            regime=regime,
            slip_mm_a_year=self.slip_rate if regime == Regime.CRUST else self.trench_slip_rate,
            distribution=self.mfd,
            sides=_SIDES[self.dip_side or DipSide.RIGHT],
            scaling=ruptures.PEER if self.scaling == ScalingChoice.PEER else None,
            interface_dip=self.trench_dip,
            interface_mmax=self.trench_mmax,
        )


USUAL_FAULTS = FaultSettings()
