"""Groups of flags that several commands share. Each is named after its parameter in QGIS.

Only a file that is read is a `Path`. A flag that is not given is None, so that the library's default holds.
"""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, _ArgumentGroup
from pathlib import Path

from ..core.messages import tr

REGIMES = ("crust", "interface", "slab", "stable")


class OutputPath(str):
    """A file to write."""


class LayerPath(OutputPath):
    """One that must be a GeoPackage or CSV."""


class RasterPath(OutputPath):
    """One that must be a GeoTIFF."""


class NumberList(str):
    """Numbers as they were typed. They are read once the call has a log, for any doubt about them."""


def numbers(text: str) -> NumberList:
    if not re.fullmatch(r"[-+.,;\seE]*[0-9][-+.,;\seE0-9]*", text):
        raise ArgumentTypeError(tr('"{text}" is not numbers separated by commas, with points for decimals', text=text))
    return NumberList(text)


def catalog(parser: ArgumentParser, optional: bool = False) -> None:
    help_text = "earthquakes: a file of any kind that the importer reads, or a GIS layer"
    parser.add_argument("catalog", metavar="CATALOG", type=Path, nargs="?" if optional else None, help=help_text)
    group = parser.add_argument_group("reading the catalogue")
    group.add_argument("--time-zone", metavar="ZONE", help="of times that name none, such as WIB or Asia/Jakarta")
    group.add_argument("--date-order", choices=("day-first", "month-first", "year-first"), help="for 01/11/08")
    group.add_argument("--to-mw", choices=("scordilis-2006", "di-giacomo-2015"), help="convert mb and Ms")
    group.add_argument("--earthquakes-only", action="store_true", default=None, help="reject blasts and the like")
    group.add_argument("--drop-near-duplicates", action="store_true", default=None, help="events located twice")
    for role in ("time", "lat", "lon", "mag", "depth", "mag-type"):
        group.add_argument(f"--{role}-field", metavar="NAME", help="if it is not found by its heading")


def filters(parser: ArgumentParser, with_gaps: bool = True) -> None:
    group = parser.add_argument_group("choosing events")
    group.add_argument("--start", metavar="DATE", help="UTC, such as 2010-01-31")
    group.add_argument("--end", metavar="DATE", help="UTC, excluded")
    group.add_argument("--min-mag", metavar="M", type=float)
    group.add_argument("--max-depth", metavar="KM", type=float)
    if with_gaps:
        group.add_argument("--gaps", metavar="FILE", type=Path, help='outages, from "seismorisk audit"')


def suspects(parser: ArgumentParser) -> None:
    parser.add_argument("--suspects", choices=("leave-out", "keep"), help="probably false events; left out by default")


def extent(parser: ArgumentParser, required: bool = False) -> None:
    help_text = "west, east, south, north; across 180 degrees, let east go on past it"
    parser.add_argument("--extent", metavar="W,E,S,N", type=numbers, required=required, help=help_text)


def area(parser: ArgumentParser, required: bool = False) -> None:
    extent(parser, required)
    parser.add_argument(
        "--pixel-size", metavar="D", type=float, help="in the units of the CRS; a round size by default"
    )
    parser.add_argument("--crs", help="of the extent and the result, such as EPSG:32747; degrees by default")


def tectonics(parser: ArgumentParser) -> None:
    parser.add_argument("--subduction", metavar="FILE", type=Path, help="trench lines, or all plate boundaries")
    parser.add_argument("--tectonic-regions", metavar="FILE", type=Path, help="polygons that tell stable crust")
    parser.add_argument("--coupling", type=float, help="the share of a trench's convergence that earthquakes release")


def vs30_raster(parser: ArgumentParser) -> None:
    parser.add_argument("--vs30-raster", metavar="FILE", type=Path, help="in m/s, instead of one value")


def zones(parser: ArgumentParser) -> None:
    parser.add_argument("--zones", metavar="FILE", type=Path, help="polygons; the whole catalogue by default")


def layer_output(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE", type=LayerPath, required=True, help="a .gpkg or .csv file")


def raster_output(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE", type=RasterPath, required=True, help="a .tif file")


def documents(parser: ArgumentParser) -> None:
    parser.add_argument("--report", metavar="FILE", type=OutputPath, help="an HTML page")
    parser.add_argument("--summary", metavar="FILE", type=OutputPath, help="the figures, as JSON")


def models(group: _ArgumentGroup) -> None:
    group.add_argument(
        "--model-preset",
        metavar="NAME",
        help="gem-idn-2017 or gem-idn-2024: the ground-motion models of GEM's versions of Indonesia's national models",
    )
    for regime in REGIMES:
        group.add_argument(f"--{regime}-models", metavar="NAMES", help="ground-motion models, separated by commas")
        group.add_argument(f"--{regime}-weights", metavar="WEIGHTS", type=numbers, help="theirs; equal by default")


def people(parser: ArgumentParser) -> None:
    parser.add_argument("--zones", metavar="FILE", type=Path, required=True, help="polygons, such as districts")
    parser.add_argument("--population-field", metavar="NAME", help="the people of each zone; found by name by default")
    parser.add_argument("--population", metavar="FILE", type=Path, help="a raster of the people in each pixel, instead")


def country(parser: ArgumentParser) -> None:
    parser.add_argument("--country", metavar="CODE", help="two letters, for PAGER's curve; needed outside Indonesia")


def hazard(parser: ArgumentParser, for_deaths: bool = False) -> None:
    group = parser.add_argument_group("ground shaking")
    if not for_deaths:
        group.add_argument("--imt", help='intensity measures, such as "PGA,SA(1.0)"; PGA by default')
        group.add_argument("--return-periods", metavar="YEARS", type=numbers, help="475,2475 by default")
        group.add_argument("--truncation", metavar="SIGMAS", type=float, help="3 by default")
    group.add_argument("--vs30", metavar="M/S", type=float, help=f"{260 if for_deaths else 760} by default")
    group.add_argument("--aftershocks", action="store_true", default=None, help="count whole sequences")
    group.add_argument("--max-distance", metavar="KM", type=float, help="300 in active crust and else 500 by default")
    group.add_argument("--mag-step", metavar="M", type=float, help="0.1 by default")
    models(group)
    group = parser.add_argument_group("for faults and trenches whose own fields do not say")
    group.add_argument("--slip-rate", metavar="MM", type=float, help="a year, of faults")
    group.add_argument("--trench-slip-rate", metavar="MM", type=float, help="a year: the part that earthquakes release")
    group.add_argument("--trench-dip", metavar="DEGREES", type=float)
    group.add_argument("--trench-mmax", metavar="M", type=float)
    group.add_argument("--fault-mfd", choices=("exponential", "characteristic", "single"))
    group.add_argument("--dip-side", choices=("right", "left", "both"))
    group.add_argument("--fault-buffer", metavar="KM", type=float, help="within which point sources yield to faults")


def logic_tree(parser: ArgumentParser, with_quantiles: bool = True) -> None:
    group = parser.add_argument_group("the logic tree, beside the ground-motion models")
    if with_quantiles:
        group.add_argument("--quantiles", metavar="Q", type=numbers, help="such as 0.16,0.84; the mean comes first")
    group.add_argument("--source-tree", choices=("none", "usual"), help="usual: three branches each of b, Mmax, slip")
    for name, kind, meaning in [
        ("b", "shifts", "added to every b, such as -0.1,0,0.1"),
        ("mmax", "shifts", "added to every Mmax"),
        ("slip", "factors", "on every fault's slip rate"),
    ]:
        group.add_argument(f"--{name}-{kind}", metavar=kind.upper(), type=numbers, help=meaning)
        group.add_argument(f"--{name}-weights", metavar="WEIGHTS", type=numbers, help="theirs; equal by default")


def backarc(parser: ArgumentParser, with_field: bool = False) -> None:
    group = parser.add_argument_group("sites behind the volcanic arc; none by default")
    if with_field:
        group.add_argument("--backarc-field", metavar="NAME", help="the sites' own: 1 behind the arc, and else 0")
    group.add_argument("--backarc-raster", metavar="FILE", type=Path, help="1 behind the arc, and else 0")
    group.add_argument("--subduction", metavar="FILE", type=Path, help="trench lines, to find the volcanic front")
    group.add_argument("--volcanoes", metavar="FILE", type=Path, help="points, to find the volcanic front")


def scheduler(parser: ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to work on")
