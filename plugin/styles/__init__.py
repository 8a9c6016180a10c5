"""A style is described once, then drawn by QGIS and by matplotlib alike."""
