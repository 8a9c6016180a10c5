"""Read the parameters and layers of a run into the arrays and settings of `seismology`."""
