"""The default map of `risk_maps` against published maps, and how little it depends on what it should not."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from harness import ROOT, SHARED, print_row
from scipy.stats import spearmanr

sys.path.insert(0, str(ROOT))
import seismology as sr
from seismology.core.arrays import Array
from seismology.core.progress import SILENT

DATA, PUBLISHED = SHARED / "data", SHARED / "reference" / "published_hazard"
FLOOR_G = 0.05
INDONESIA = (95, 141.5, -11, 6)
PETANG = 115.22, -8.39
TOWNS = {"Jakarta": (106.85, -6.2), "Padang": (100.35, -0.95), "Kendari": (122.5, -3.98), "Jayapura": (140.7, -2.55)}


@dataclass(frozen=True)
class Case:
    country: str
    catalogs: tuple[Path, ...]
    faults: Path
    subduction: Path | None = None
    extent: tuple[float, ...] | None = None

    def maps(self, **changes: object) -> sr.RiskMaps:
        given = {"faults": self.faults, "subduction": self.subduction, "extent": self.extent, **changes}
        return sr.risk_maps(self.catalogs[0], other_catalogs=self.catalogs[1:], progress=SILENT, **given)


def indonesia(*names: str, trenches: str = "plate_boundaries") -> Case:
    catalogs = tuple(DATA / f"{name}.csv" for name in names)
    return Case("indonesia", catalogs, DATA / "faults_with_rates.geojson", DATA / f"{trenches}.geojson", INDONESIA)


CASES = {
    "BMKG": indonesia("bmkg"),
    "USGS": indonesia("usgs"),
    "BMKG, USGS and ISC-GEM": indonesia("bmkg", "usgs", "iscgem"),
    "BMKG, trenches without convergence": indonesia("bmkg", trenches="subduction"),
    "Italy, CPTI15": Case("italy", (PUBLISHED / "italy_cpti15.csv",), PUBLISHED / "italy_gem_faults.geojson"),
}


@cache
def default_maps(name: str) -> sr.RiskMaps:
    return CASES[name].maps()


def print_agreement() -> None:
    shares = [f"Within {factor}" for factor in (1.25, 1.5, 2)]
    print_row("Catalogue", "Values", "Median ratio", *shares, "Rank correlation", "Lowest", "Highest", header=True)
    for name, case in CASES.items():
        cities = pd.read_csv(PUBLISHED / f"{case.country}.csv")
        at_475, at_2475 = default_maps(name).hazard.sample(cities.lon.to_numpy(), cities.lat.to_numpy())[:2]
        ours = np.maximum(np.where(cities.years == 475, at_475, at_2475), FLOOR_G)
        theirs = np.maximum(cities.pga_g.to_numpy(), FLOOR_G)
        ratio = ours / theirs
        within = [f"{np.mean(np.abs(np.log(ratio)) <= np.log(factor)):.0%}" for factor in (1.25, 1.5, 2)]
        extremes = [f"{ratio[at]:.2f}, {cities.city[at]}" for at in (ratio.argmin(), ratio.argmax())]
        print_row(name, len(cities), f"{np.median(ratio):.2f}", *within, f"{spearmanr(ours, theirs)[0]:.2f}", *extremes)


def print_large_earthquakes() -> None:
    model, extent = default_maps("BMKG, USGS and ISC-GEM").analysis.hazard.plan.model, sr.Extent(*INDONESIA)
    points = model.points[extent.contains(model.points.lon, model.points.lat)].between(7.5, 10)
    rates = np.bincount(points.regime, points.annual_rate, len(sr.Regime))
    for fault in model.faults:
        rates[fault.regime] += fault.magnitudes.integral(7.5, 10)
    print_row("M 7.5 and up, a year", *(regime.label for regime in sr.Regime), header=True)
    print_row("Merged catalogue, with faults", *rates)


def print_long_periods() -> None:
    """The one published value compared is S1 at Petang, Bali, which is in the largest direction and risk-targeted."""
    places = pd.DataFrame([PETANG, *TOWNS.values()], columns=["lon", "lat"])
    print_row("SA(1.0) at 2,475 years, g", "Petang", *TOWNS, header=True)
    for name in list(CASES)[:3]:
        model = replace(default_maps(name).analysis.hazard.plan.model, settings=sr.HazardSettings("SA(1.0)"))
        found = sr.site_hazard(model, places, return_periods=[2475], progress=SILENT)
        print_row(name, *found.motions_g.ravel())


def at_towns(maps: sr.RiskMaps) -> Array:
    return maps.hazard.sample(*np.array(list(TOWNS.values())).T)[0]


def print_stability() -> None:
    case = CASES["BMKG"]
    print_row("Change in the 475-year PGA", *TOWNS, header=True)
    whole = at_towns(case.maps(pixel_size=0.5))
    alone = []
    for at, (lon, lat) in enumerate(TOWNS.values()):
        west, south = np.floor([lon, lat])
        alone.append(at_towns(case.maps(extent=(west, west + 1, south, south + 1), pixel_size=0.5))[at])
    print_row("An extent of one degree, for all Indonesia", *(f"{change:+.1%}" for change in alone / whole - 1))
    low, high = (at_towns(case.maps(pixel_size=0.5, mc=mc)) for mc in (4.7, 5.4))
    print_row("Mc of 5.4, for 4.7", *(f"{change:+.1%}" for change in high / low - 1))


def print_national_maps() -> None:
    print_agreement()
    print_large_earthquakes()
    print_long_periods()
    print_stability()
