"""Run chunks of work on a Dask cluster, whose workers have this package but no QGIS."""
