"""What each idea of the smoothing gains, in bits an event, on events that it has not seen."""

from __future__ import annotations

import inputs
import numpy as np
from harness import print_row

from seismology.catalog.observation import Selection
from seismology.geo.covariates import distance_raster
from seismology.geo.extent import Extent
from seismology.geo.raster import Raster, RasterGrid
from seismology.spatial.scoring import score_rates
from seismology.spatial.smoothing.learning import smooth
from seismology.spatial.smoothing.settings import SmoothingMethod, SmoothingSettings
from seismology.spatial.window import Window

SPLITS = (("usgs", "2017", "2023"), ("usgs", "2011", "2017"), ("bmkg", "2018", "2023"))


def print_skill() -> None:
    grid = RasterGrid.covering(Extent(95, 141, -11, 6), 0.1)
    geology = Window.of(distance_raster({name: inputs.shapes(file) for name, file in inputs.GEOLOGY.items()}, grid))
    plain, catalogs = Window.plain(grid), {name: inputs.catalog(name) for name in ("usgs", "bmkg")}
    maps = {
        "Fixed Gaussian, learned width": (plain, SmoothingSettings(SmoothingMethod.FIXED)),
        "Adaptive, learned neighbour": (plain, SmoothingSettings(SmoothingMethod.ADAPTIVE)),
        "Blend of round kernels": (plain, SmoothingSettings(damp=False, stretch=False, recency=False)),
        "+ bursts count less": (plain, SmoothingSettings(stretch=False, recency=False)),
        "+ stretched kernels": (plain, SmoothingSettings(recency=False)),
        "+ recent events count more (the default)": (plain, SmoothingSettings()),
        "+ distances to geology": (geology, SmoothingSettings()),
    }
    print_row("Map", *(f"{name.upper()}, {start} to {int(end) - 1}" for name, start, end in SPLITS), header=True)
    for title, (window, settings) in maps.items():
        gains = []
        for name, start, end in SPLITS:
            cut, last = np.datetime64(start, "ms"), np.datetime64(end, "ms")
            rates = smooth(Selection(None, cut, 4.5, 70).apply(catalogs[name])[0], window, settings).rate_map(1)
            later = Selection(cut, last, 5, 70).apply(catalogs[name])
            gains.append(f"{score_rates(*later, Raster(grid, rates[None], ('rate',)), simulations=0).gain_bits:.2f}")
        print_row(title, *gains)
