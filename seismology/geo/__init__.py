"""Distances, areas, grids and rasters on the WGS 84 ellipsoid."""
