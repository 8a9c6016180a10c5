"""The side of SeismoStats and scipy: python seismostats_cases.py CASE FOLDER."""

from __future__ import annotations

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import genextreme
from seismostats.analysis import estimate_mc_ks
from seismostats.analysis.declustering import GardnerKnopoffType1, GardnerKnopoffWindow

if __name__ == "__main__":
    case, folder = sys.argv[1], Path(sys.argv[2])
    events = pd.read_csv(folder / "bmkg.csv", parse_dates=["time"])
    cell, maxima = np.loadtxt(folder / "cell.csv"), np.loadtxt(folder / "maxima.csv", delimiter=",")
    np.random.seed(0)
    start = time.process_time()
    if case == "gardner_knopoff":
        answer = [int(GardnerKnopoffType1(GardnerKnopoffWindow(), fs_time_prop=1.0)(events).sum())]
    elif case == "mc_by_ks":
        answer = [float(estimate_mc_ks(cell, delta_m=0.1)[0])]
    else:
        fits = (genextreme.fit(row, 0.1, loc=row.mean(), scale=row.std()) for row in maxima)
        answer = [value for c, mu, sigma in fits for value in (mu, sigma, -c)]
    print(json.dumps({"cpu_s": time.process_time() - start, "answer": answer}))
