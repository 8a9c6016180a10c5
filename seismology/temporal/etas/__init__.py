"""The temporal epidemic-type aftershock sequence model."""
