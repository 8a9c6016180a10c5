"""Ground-motion models. Each regime's list gives the order of choices in the dialogs, so only append to it."""

from ..catalog.regimes import Regime
from . import bc_hydro, boore_2014, cornell_1979, sadigh_1997, zhao_2006

MODELS = {
    Regime.CRUST: (boore_2014.CRUST, zhao_2006.CRUST, sadigh_1997.CRUST, cornell_1979.CRUST),
    Regime.INTERFACE: (bc_hydro.INTERFACE, zhao_2006.INTERFACE),
    Regime.SLAB: (bc_hydro.SLAB, zhao_2006.SLAB),
}
