"""A plain simulator of space-time ETAS that shares no code with the library, and the plain double sum."""

import numpy as np

from seismorisk.seismology.geo.extent import Extent
from seismorisk.seismology.spacetime.history import History
from seismorisk.seismology.spacetime.parameters import Parameters

RADIUS_KM = 6378.1
BETA, M0 = 2.3, 3.0
TRUTH = Parameters(-4.2, -2.05, 1.7, -2.3, 0.05, 2.0, 0.6, 0.8, 0.6)


def simulated(p, seed, box=(10, 10.5, 0, 0.5), days=3000.0, gaps=(), most=np.inf):
    """Aftershocks that leave the box or fall in a gap are lost, and trigger nothing. Ends after ``most`` events."""
    rng = np.random.default_rng(seed)
    west, east, south, north = box
    sines = np.sin(np.radians([south, north]))
    count = rng.poisson(10**p.log10_mu * days * 6357**2 * np.radians(east - west) * (sines[1] - sines[0]))
    t, lon = rng.uniform(0, days, count), rng.uniform(west, east, count)
    lat = np.degrees(np.arcsin(rng.uniform(*sines, count)))
    c, tau, found = 10**p.log10_c, 10**p.log10_tau, np.empty((4, 0))
    while len(t):
        seen = (t < days) & (lon > west) & (lon < east) & (lat > south) & (lat < north)
        for first, last in gaps:
            seen &= (t < first) | (t > last)
        t, lon, lat = t[seen], lon[seen], lat[seen]
        m = -np.log1p(-rng.random(len(t)) * -np.expm1(-BETA * 4)) / BETA
        found = np.hstack([found, [t, lon, lat, M0 + m]])
        if found.shape[1] > most:
            days = np.sort(found[0])[most]
            found = found[:, found[0] < days]
        D = 10**p.log10_d * np.exp(p.gamma * m)
        untapered = 10**p.log10_k0 * np.exp(p.a * m) * np.pi * D**-p.rho / p.rho * c**-p.omega / p.omega
        parent = np.repeat(np.arange(len(t)), rng.poisson(untapered))
        lag = c * rng.pareto(p.omega, len(parent))
        tapered = rng.exponential(tau, len(parent)) > lag
        parent, lag = parent[tapered], lag[tapered]
        angle = np.minimum(np.sqrt(D[parent] * rng.pareto(p.rho, len(parent))) / RADIUS_KM, np.pi)
        azimuth, phi = rng.uniform(0, 2 * np.pi, len(parent)), np.radians(lat[parent])
        sine = np.sin(phi) * np.cos(angle) + np.cos(phi) * np.sin(angle) * np.cos(azimuth)
        turn = np.arctan2(np.sin(azimuth) * np.sin(angle) * np.cos(phi), np.cos(angle) - np.sin(phi) * sine)
        t, lon, lat = t[parent] + lag, lon[parent] + np.degrees(turn), np.degrees(np.arcsin(sine))
    found[1] = (found[1] + 180) % 360 - 180
    return History.of(*found, m0=M0, start=0, end=days, region=Extent(*box), gaps=gaps)


def plain_sums(p, history):
    """The triggered rate and density at each target, by the haversine formula in double precision."""
    lam, phi, m = np.radians(history.lon), np.radians(history.lat), history.mag - history.m0
    K, D = 10**p.log10_k0 * np.exp(p.a * m), 10**p.log10_d * np.exp(p.gamma * m)
    sums = []
    for i in history.targets:
        j = history.days < history.days[i]
        lag = history.days[i] - history.days[j]
        across = np.cos(phi[i]) * np.cos(phi[j]) * np.sin((lam[i] - lam[j]) / 2) ** 2
        km = 2 * RADIUS_KM * np.arcsin(np.sqrt(np.sin((phi[i] - phi[j]) / 2) ** 2 + across))
        in_time = K[j] * np.exp(-lag / 10**p.log10_tau) * (lag + 10**p.log10_c) ** (-1 - p.omega)
        sums.append([in_time @ (np.pi * D[j] ** -p.rho / p.rho), in_time @ (km**2 + D[j]) ** (-1 - p.rho)])
    return np.array(sums).T
