"""QGIS glue: the provider, layers to arrays and back, styles and reports."""
