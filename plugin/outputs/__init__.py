"""The library's results, as a run's outputs."""

from .documents import documents
from .imports import events_and_rejected
from .rasters import raster
from .temporal import temporal_fit
from .vectors import vector
