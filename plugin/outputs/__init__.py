"""The library's results, as a run's outputs."""

from ...seismology.io.rasters import warn_of_earlier_increase
from .documents import documents
from .imports import events_and_rejected
from .rasters import raster
from .temporal import temporal_fit
from .vectors import vector
