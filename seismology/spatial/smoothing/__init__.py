"""Rate maps from smoothed epicentres."""
