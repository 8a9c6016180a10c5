"""From a catalogue file to the data of the three maps, without QGIS: python three_maps.py catalog.csv maps.npz."""

import sys

import numpy as np

import seismology as sr

maps = sr.risk_maps(sys.argv[1], pixel_size=0.2, cell_size=2, return_periods=[475])
cells = maps.recurrence
np.savez(
    sys.argv[2],
    cells=[np.array(cell.exterior.coords) for cell in cells.geometry],
    b=cells.b,
    rate_m6=cells.rate,
    rates=maps.intensity.values[0],
    pga_475=maps.hazard.values[0],
)
print(f"{maps.observation}. Mc {maps.mc}, median b {cells.b.median():.2f}, highest 475-year PGA {maps.max_g:.2f} g.")
