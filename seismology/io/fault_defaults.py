"""What is assumed for a fault whose fields are silent."""

from __future__ import annotations

from dataclasses import dataclass

from ..catalog.regimes import Regime
from ..core.brief import Brief
from ..core.checks import check_choice, check_number, settle
from ..core.errors import InputError
from ..sources import ruptures
from ..sources.faults.fault import fault_regime
from ..sources.faults.magnitudes import Distribution

RIGHT, LEFT = 1, -1
SIDES = {"right": (RIGHT,), "left": (LEFT,), "both": (RIGHT, LEFT)}
CRUST_DEPTHS_KM, INTERFACE_DEPTHS_KM = (0, 15), (10, 50)
CRUST_MMAX = 8


@dataclass(frozen=True, repr=False)
class FaultDefaults(Brief):
    """What `faults_from_frame` takes where a feature's own fields are silent.

    Parameters
    ----------
    regime : Regime or str
        "crust" for faults, or "interface" for trenches.
    slip_mm_a_year : float, optional
        The slip rate. Without one, a feature that has no rate of its own is not a source.
    distribution : str
        Of the magnitudes: "exponential", "characteristic" or "single".
    sides : str
        Where a crustal fault dips, seen along its line: "right", "left", or "both" at half the rate each.
    scaling : Scaling, optional
        The size of ruptures, in place of the relation that suits the mechanism.
    interface_dip : float
        The dip of an interface, in degrees.
    interface_mmax : float
        The cap on an interface's Mmax, where that comes from its area.

    Examples
    --------
    >>> sr.FaultDefaults("interface", slip_mm_a_year=40).regime.name
    'INTERFACE'
    """

    regime: Regime = Regime.CRUST
    slip_mm_a_year: float | None = None
    distribution: Distribution = Distribution.EXPONENTIAL
    sides: tuple[int, ...] = (1,)
    scaling: ruptures.Scaling | None = None
    interface_dip: float = 13.0
    interface_mmax: float = 9.0

    def __post_init__(self) -> None:
        sides = SIDES.get(self.sides.strip().lower()) if isinstance(self.sides, str) else self.sides
        if sides not in SIDES.values():
            raise InputError("{DIP_SIDE:sides} is {value}. Give right, left or both.", value=repr(self.sides))
        distribution = check_choice(self.distribution, Distribution, "{FAULT_MFD:distribution}")
        settle(self, regime=fault_regime(self.regime), distribution=distribution, sides=sides)
        if self.slip_mm_a_year is not None:
            check_number(self.slip_mm_a_year, "{SLIP_RATE:slip_mm_a_year}", 0, 250)
        check_number(self.interface_dip, "{TRENCH_DIP:interface_dip}", 3, 90)
        check_number(self.interface_mmax, "{TRENCH_MMAX:interface_mmax}", 5, 10)
        if not (self.scaling is None or isinstance(self.scaling, ruptures.Scaling)):
            raise InputError("Give scaling as a Scaling, such as those in sources.ruptures, or leave it out.")
