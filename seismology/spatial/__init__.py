"""Where earthquakes happen: trends, clusters and smoothed rates."""
