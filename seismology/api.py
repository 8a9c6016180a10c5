"""The names that ``import seismology`` offers, and that later releases keep. docs/library.md describes them."""

from .catalog.declustering.clusters import decluster
from .catalog.events import Catalog
from .catalog.observation import Observation, Selection
from .catalog.regimes import Regime
from .core.errors import InputError
from .geo.cells import rectangles
from .geo.extent import Extent
from .geo.raster import Raster, RasterGrid
from .geo.shapes import Shapes
from .geo.zones import points_in_zones
from .hazard.curves import HazardModel, hazard_curves
from .hazard.maps import HazardMap
from .hazard.settings import HazardSettings
from .io.frames import catalog_from_frame, catalog_to_frame, recurrence_frame, shapes_from_frame
from .io.geotiff import write_geotiff
from .io.importing import import_catalog
from .quality.outages import find_outages
from .recurrence.completeness import McMethod
from .recurrence.gutenberg_richter import RecurrenceMethod, RecurrenceSettings, fit_recurrence
from .sources.building import build_sources
from .sources.points import PointSources
from .spatial.neyman_scott import fit_neyman_scott
from .spatial.smoothing.learning import smooth
from .spatial.window import Window
