"""Whole jobs, which chain the steps from a catalogue to a result. `risk_maps` is the main one."""
