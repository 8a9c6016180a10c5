"""The tables and kernels that add up exceedances over sources and sites."""
