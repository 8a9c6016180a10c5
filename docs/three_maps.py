"""From a catalogue file to the data of the three maps, without QGIS: python three_maps.py catalog.csv maps.npz."""

import sys

import numpy as np

import seismology as sr

everything = sr.import_catalog(sys.argv[1]).catalog
outages, _ = sr.find_outages(everything.time)
events, observation = sr.Selection(gaps=outages).apply(everything)
extent = sr.Extent.around(events.lon, events.lat)
grid = sr.RasterGrid.covering(extent, 0.2)

# 1. Recurrence: one Mc for all, and b pooled across cells of two degrees.
mc = float(sr.fit_recurrence(events.mag, observation.years).mc[0])
cells = sr.rectangles(extent, 2, 2)
members = sr.points_in_zones(cells.shapes(), events.lon, events.lat)
settings = sr.RecurrenceSettings(sr.RecurrenceMethod.HIERARCHICAL, sr.McMethod.FIXED, mc)
recurrence = sr.fit_recurrence(events.mag, observation.years, members, settings)

# 2. Events a year per 10,000 km2, from Mc up.
rates = sr.smooth(events[events.mag > mc - 0.001], sr.Window.plain(grid)).rate_map(observation.years)

# 3. PGA in g, from the main shocks. Give trench lines to build_sources wherever there is subduction.
sources = sr.build_sources(events[sr.decluster(events).mainshock], observation.years, grid).sources
shaking = sr.HazardMap(sr.HazardModel(sources), grid, return_periods=[475]).compute().values[0]

np.savez(sys.argv[2], cells=cells.rings, b=recurrence.b, rate_m6=recurrence.rate(6), rates=rates, pga_475=shaking)
print(f"{observation}. Mc {mc}, median b {np.median(recurrence.b):.2f}, highest 475-year PGA {shaking.max():.2f} g.")
