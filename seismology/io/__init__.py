"""Files and services: catalogues, layers, fault fields and rasters."""
