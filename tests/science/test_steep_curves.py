import numpy as np
import pytest

from cases import lines
from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.geo.raster import RasterGrid
from seismorisk.seismology.hazard.curves import HazardModel, hazard_curves
from seismorisk.seismology.hazard.maps import HazardMap
from seismorisk.seismology.hazard.return_periods import motion_at
from seismorisk.seismology.hazard.settings import HazardSettings
from seismorisk.seismology.io.fault_defaults import FaultDefaults
from seismorisk.seismology.io.fault_fields import build_faults


@pytest.mark.parametrize(("truncation", "years"), [(2, 10_000), (3, 100_000)])
def test_a_map_reads_a_curve_that_falls_off_a_cliff(truncation, years):
    faults = build_faults(lines([[100, 0], [100.25, 0]]), [{"slip_rate": "2", "mmax": "6.5"}], FaultDefaults())[0]
    model = HazardModel(settings=HazardSettings(truncation=truncation), faults=tuple(faults))
    grid, levels = RasterGrid.covering(Extent(100.08, 100.12, 0.02, 0.3), 0.04), np.geomspace(0.05, 3, 200)
    lon, lat = grid.centres()
    dense = motion_at(hazard_curves(model, lon.ravel(), lat.ravel(), levels), levels, [years])
    assert HazardMap(model, grid, [years]).compute().values.ravel() == pytest.approx(dense.ravel(), rel=0.04)
