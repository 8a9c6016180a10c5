"""The science of SeismoRisk. Nothing in this package imports QGIS.

Lengths are ground kilometres, areas true square kilometres, times UTC and ground motions g.
"""

__version__ = "1.0.0"
