"""The names that ``import seismology`` offers, and that later releases keep. docs/library.md describes them."""

# Errors, warnings and progress
from .core.errors import Cancelled, InputError, SeismologyWarning
from .core.language import set_language
from .core.progress import Progress
from .reports.run import Run

# isort: split
# Places, grids and rasters
from .geo.cells import rectangles
from .geo.extent import Extent
from .geo.raster import Raster, RasterGrid
from .geo.shapes import Shapes
from .geo.zones import points_in_zones
from .io.geotiff import write_geotiff
from .io.layers import write_layer
from .io.rasters import read_raster, write_raster

# isort: split
# Catalogues
from .catalog.events import Catalog
from .catalog.observation import Observation, Selection
from .geo.shapes import shapes_from_frame
from .io.frames import catalog_from_frame, catalog_to_frame, recurrence_frame
from .io.reading import read_catalog

# isort: split
# Importing and downloading
from .io.download import download_catalog
from .io.importing import import_catalog
from .studies.geology_download import download_geology

# isort: split
# Audits and declustering
from .catalog.declustering.clusters import DeclusterMethod, decluster
from .quality.outages import find_outages
from .studies.cleaning import audit_catalog, decluster_catalog, find_suspects
from .studies.merging import merge_catalogs

# isort: split
# Cells, and distances to geology
from .studies.distances import add_distances, distance_covariates
from .studies.grids import adaptive_grid, create_grid

# isort: split
# Magnitudes
from .extremes.settings import ExtremeMethod, ExtremeSettings
from .recurrence.completeness import McMethod
from .recurrence.gutenberg_richter import fit_recurrence
from .recurrence.settings import RecurrenceMethod, RecurrenceSettings
from .recurrence.weichert import CompletenessPeriods
from .studies.extremes import extreme_values
from .studies.recurrence import gutenberg_richter

# isort: split
# Rates in space
from .geo.covariates import distance_raster
from .geo.distance import distance_to
from .spatial.cluster_kernels import ClusterKernel
from .spatial.envelopes import Simulations
from .spatial.neyman_scott import fit_neyman_scott
from .spatial.second_order import ClusterMethod
from .spatial.smoothing.learning import smooth
from .spatial.smoothing.settings import SmoothingMethod, SmoothingSettings
from .spatial.window import Window
from .studies.cluster_model import neyman_scott
from .studies.forecast_score import score_forecast
from .studies.point_pattern import point_pattern
from .studies.smoothed_seismicity import smooth_seismicity

# isort: split
# Rates in time
from .spacetime.result import EtasModel
from .studies.simulating import simulate_catalog
from .studies.space_time_etas import read_space_time_model, space_time_etas
from .studies.temporal import fit_etas, fit_hawkes
from .temporal.fits import forecast_events
from .temporal.settings import EtasSettings, ForecastSettings, HawkesSettings

# isort: split
# Hazard sources
from .catalog.regimes import Regime
from .hazard.sequences import MainShock
from .io.fault_defaults import FaultSettings
from .io.source_layers import read_faults, read_point_sources
from .sources.aftershocks import Aftershocks
from .sources.branches import SourceBranches
from .sources.checks.verdict import check_sources
from .sources.faults.fault import Fault, faults_to_frame
from .sources.faults.handover import without_double_counting
from .sources.gridded.settings import SourceSettings
from .sources.points import PointSources
from .studies.sequences import aftershock_hazard, sequence_hazard
from .studies.source_model import build_sources, source_model

# isort: split
# Ground shaking
from .ground_motion.prediction import predict_motion
from .hazard.curves import HazardModel, hazard_curves
from .hazard.disaggregation import DisaggregationSettings, disaggregate
from .hazard.map_spread import map_spread
from .hazard.maps import HazardMap
from .hazard.return_periods import return_period
from .hazard.settings import HazardSettings
from .hazard.site_hazard import site_hazard
from .hazard.spread import hazard_spread
from .io.nrml.reading import read_openquake_job
from .studies.export_openquake import export_openquake
from .studies.hazard_model import hazard_model
from .studies.hazard_raster import hazard_raster
from .studies.openquake_job import openquake_job
from .studies.saved_map import read_hazard_map
from .studies.volcanic_arc import volcanic_front

# isort: split
# Intensity and scenarios
from .risk.intensity import mmi_from_motion, motion_for_mmi
from .studies.aftershock_forecast import aftershock_forecast
from .studies.scenario import scenario

# isort: split
# Design
from .risk.design import DesignSettings, design_spectrum
from .risk.risk_target import risk_targeted
from .risk.site_report import SiteReporter, site_report

# isort: split
# People
from .studies.annual_risk import annual_risk
from .studies.exposure import exposure

# isort: split
# Whole jobs
from .studies.main_job.maps import risk_maps
from .studies.sample import load_sample
