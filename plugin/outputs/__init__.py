"""The library's results, as a run's outputs."""

from .documents import documents
from .rasters import raster
from .vectors import vector
