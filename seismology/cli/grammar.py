"""The commands and their flags. This needs none of the science, so help shows at once."""

from __future__ import annotations

from argparse import ArgumentParser, _ActionsContainer
from pathlib import Path

from .. import __version__
from ..core.messages import languages
from . import options
from .options import LayerPath
from .translated import Parser, RawFormatter

EPILOG = """\
Try:  seismorisk maps --sample --out maps

Exit codes: 0 done, perhaps with warnings; 1 bad input; 2 a mistake in the command line; 3 out of memory, or a file
cannot be read or written; 130 cancelled. A run that fails or is cancelled writes nothing.
"""


def maps(parser: ArgumentParser) -> None:
    """Make the three risk maps, their pictures and a report."""
    options.catalog(parser, optional=True)
    parser.add_argument("--sample", action="store_true", default=None, help="use the simulated sample as the inputs")
    others = "to merge in, the more trusted first"
    parser.add_argument("--other-catalogs", metavar="FILE", type=Path, nargs="+", action="extend", help=others)
    parser.add_argument("--faults", metavar="FILE", type=Path, help="lines; those with slip rates become sources")
    options.tectonics(parser)
    parser.add_argument("--volcanoes", metavar="FILE", type=Path, help="points")
    parser.add_argument("--cities", metavar="FILE", type=Path, help="towns to name; the world's main ones by default")
    parser.add_argument("--city-name-field", metavar="NAME", help="found by name by default")
    parser.add_argument("--city-population-field", metavar="NAME", help="found by name by default")
    parser.add_argument("--districts", metavar="FILE", type=Path, help="polygons, for their shaking and deaths")
    parser.add_argument("--population-field", metavar="NAME", help="their people; found by name by default")
    options.country(parser)
    parser.add_argument("--district-vs30", metavar="M/S", type=float, help="for deaths; the map's, but 260 for 760")
    options.vs30_raster(parser)
    options.area(parser)
    parser.add_argument("--out", metavar="FOLDER", default="maps", help='"maps" by default')
    parser.add_argument("--mc", metavar="M", type=float, help="the magnitude of completeness; found by default")
    parser.add_argument("--mmax", metavar="M", type=float, help="the largest magnitude; by regime by default")
    parser.add_argument("--target-mag", metavar="M", type=float, help="of the recurrence map; 6 by default")
    parser.add_argument("--cell-size", metavar="D", type=float, help="of the recurrence map")
    options.scheduler(parser)
    options.suspects(parser)
    options.filters(parser)
    options.hazard(parser)


def import_(parser: ArgumentParser) -> None:
    """Read a catalogue file of any kind into a clean layer."""
    options.catalog(parser)
    options.layer_output(parser)
    parser.add_argument("--rejected", metavar="FILE", type=LayerPath, help="the rows that gave no event, and why")
    options.extent(parser)
    options.filters(parser, with_gaps=False)


def download(parser: ArgumentParser) -> None:
    """Fetch earthquakes from an FDSN event service."""
    options.extent(parser, required=True)
    options.layer_output(parser)
    parser.add_argument("--service", help="USGS (the default), ISC, EMSC, GFZ, GeoNet, INGV, BMKG (untested), or a URL")
    parser.add_argument("--start", metavar="DATE", help="UTC; 25 years before the end by default")
    parser.add_argument("--end", metavar="DATE", help="UTC, excluded; now by default")
    parser.add_argument("--min-mag", metavar="M", type=float)
    parser.add_argument("--margin", metavar="KM", type=float, help="how far beyond the extent to go; 0 by default")
    parser.add_argument("--earthquakes-only", action="store_true", default=None, help="drop blasts and the like")
    parser.add_argument("--timeout", metavar="SECONDS", type=float, help="before asking for less; 120 by default")
    parser.add_argument("--no-cache", action="store_true", default=None, help="neither keep pages nor resume from any")
    parser.add_argument("--rejected", metavar="FILE", type=LayerPath, help="the rows that gave no event, and why")


def geology(parser: ArgumentParser) -> None:
    """Fetch faults, trenches, volcanoes, tectonic regions and towns. The live services are untested."""
    options.extent(parser, required=True)
    parser.add_argument("--out", metavar="FOLDER", default="geology", help='"geology" by default')
    layers = ("faults", "subduction", "plate_boundaries", "volcanoes", "tectonic_regions", "cities")
    parser.add_argument("--layers", nargs="+", choices=layers, metavar="NAME", help=f"some of {', '.join(layers)}")
    parser.add_argument("--margin", metavar="KM", type=float, help="how far beyond the extent to go; 500 by default")
    parser.add_argument("--url", help="a mirror of the files: an address or a folder")
    parser.add_argument("--no-cache", action="store_true", default=None, help="neither keep files nor use kept ones")


def merge(parser: ArgumentParser) -> None:
    """Merge catalogues into one row an earthquake."""
    parser.add_argument("catalogs", metavar="CATALOG", type=Path, nargs="+", help="two or more, the most trusted first")
    options.layer_output(parser)
    options.documents(parser)


def audit(parser: ArgumentParser) -> None:
    """Find a catalogue's outages and false events, and report on its completeness and magnitudes."""
    options.catalog(parser)
    options.layer_output(parser)
    options.documents(parser)
    parser.add_argument("--suspects", metavar="FILE", type=LayerPath, help="the events that are probably false")
    parser.add_argument("--min-days", metavar="DAYS", type=float, help="the shortest outage; 7 by default")
    options.filters(parser)


def decluster(parser: ArgumentParser) -> None:
    """Tell main shocks from their foreshocks and aftershocks."""
    options.catalog(parser)
    options.layer_output(parser)
    parser.add_argument("--mainshocks", metavar="FILE", type=LayerPath, help="the main shocks alone")
    parser.add_argument("--method", choices=("gardner-knopoff", "uhrhammer", "gruenthal", "nearest-neighbour", "etas"))
    parser.add_argument(
        "--seed", metavar="N", type=int, help="for the nearest-neighbour and ETAS methods; 0 by default"
    )
    parser.add_argument("--max-days", metavar="DAYS", type=float, help="a cap on the time windows")
    options.filters(parser)


def recurrence(parser: ArgumentParser) -> None:
    """Fit the Gutenberg-Richter law in each zone."""
    options.catalog(parser)
    options.zones(parser)
    options.layer_output(parser)
    options.documents(parser)
    methods = ("maximum-likelihood", "least-squares", "bayesian-regression", "hierarchical", "b-positive")
    parser.add_argument("--method", choices=methods)
    parser.add_argument("--mc", metavar="M", type=float, help="the magnitude of completeness; found by default")
    parser.add_argument("--target-mag", metavar="M", type=float, help="6 by default")
    parser.add_argument("--min-events", metavar="N", type=int, help="from Mc up, for a fit; 30 by default")
    options.filters(parser)


def extremes(parser: ArgumentParser) -> None:
    """Fit the distribution of the largest magnitudes in each zone."""
    options.catalog(parser)
    options.zones(parser)
    options.layer_output(parser)
    options.documents(parser)
    parser.add_argument("--method", choices=("maximum-likelihood", "weighted-moments", "gumbel"))
    parser.add_argument("--block", choices=("month", "quarter", "year"), help="that gives one maximum; year by default")
    parser.add_argument("--return-periods", metavar="YEARS", type=options.numbers, help="10,50,100 by default")
    options.filters(parser)


def rates(parser: ArgumentParser) -> None:
    """Map smoothed seismicity, in events a year per 10,000 km2."""
    options.catalog(parser)
    options.area(parser)
    options.raster_output(parser)
    options.documents(parser)
    options.filters(parser)


def etas(parser: ArgumentParser) -> None:
    """Fit the ETAS model in space and time, and map the background rate."""
    options.catalog(parser)
    parser.add_argument("--window", metavar="FILE", type=Path, help="polygons of the study area, instead of an extent")
    options.area(parser)
    parser.add_argument("--model", choices=("best", "plain"), help="best by default")
    parser.add_argument("--test-end", metavar="DATE", help="score the events from --end to this; UTC, excluded")
    options.layer_output(parser)
    parser.add_argument("--background", metavar="FILE", type=options.RasterPath, help="a .tif file")
    options.documents(parser)
    options.suspects(parser)
    options.filters(parser)


def sources(parser: ArgumentParser) -> None:
    """Make gridded hazard sources from a catalogue of main shocks."""
    options.catalog(parser)
    options.tectonics(parser)
    options.area(parser)
    options.layer_output(parser)
    parser.add_argument("--mc", metavar="M", type=float, help="the magnitude of completeness; found by default")
    parser.add_argument("--mmin", metavar="M", type=float, help="the sources' smallest magnitude; 5 by default")
    parser.add_argument("--mmax", metavar="M", type=float, help="their largest; by regime by default")
    options.suspects(parser)
    options.filters(parser)


def hazard(parser: ArgumentParser) -> None:
    """Map the ground motion at some return periods, from hazard sources."""
    _hazard_sources(parser)
    options.area(parser, required=True)
    options.raster_output(parser)
    options.documents(parser)
    _ground(parser)
    options.scheduler(parser)
    options.hazard(parser)
    options.logic_tree(parser)


def curves(parser: ArgumentParser) -> None:
    """Work out hazard curves at some sites."""
    _hazard_sources(parser)
    parser.add_argument("--sites", metavar="FILE", type=Path, required=True, help="points, or a table with lon and lat")
    _ground_at_sites(parser)
    options.layer_output(parser)
    options.documents(parser)
    options.hazard(parser)
    options.logic_tree(parser)


def site(parser: ArgumentParser) -> None:
    """Report on one point: curves, spectra, the sources that matter, and risk-targeted motions."""
    _hazard_sources(parser)
    parser.add_argument("--lon", metavar="DEGREES", type=float, required=True)
    parser.add_argument("--lat", metavar="DEGREES", type=float, required=True)
    options.documents(parser)
    tables = {"out": "curves", "spectra": "spectra", "shares": "sources' shares", "disaggregation": "bins"}
    for name, content in tables.items():
        parser.add_argument(f"--{name}", metavar="FILE", type=options.LayerPath, help=f"the {content}: .gpkg or .csv")
    parser.add_argument("--beta", type=float, help="the spread of the motion at collapse; 0.6 by default")
    parser.add_argument("--ss-factor", metavar="F", type=float, help="to the largest direction; 1.1 by default")
    parser.add_argument("--s1-factor", metavar="F", type=float, help="the same at 1 s; 1.3 by default")
    _ground(parser)
    options.hazard(parser)
    options.logic_tree(parser, with_quantiles=False)


def export(parser: ArgumentParser) -> None:
    """Write hazard sources and logic trees as a job for OpenQuake."""
    _hazard_sources(parser)
    parser.add_argument("--sites", metavar="FILE", type=Path, help="points or a table; a grid by default")
    _ground_at_sites(parser)
    parser.add_argument("--out", metavar="FOLDER", required=True, help="for job.ini and its files")
    options.hazard(parser)
    options.logic_tree(parser)


def _ground(parser: ArgumentParser) -> None:
    options.vs30_raster(parser)
    parser.add_argument("--z1pt0", metavar="M", type=float, help="the depth to 1 km/s; by Vs30 by default")
    parser.add_argument("--z2pt5", metavar="KM", type=float, help="the depth to 2.5 km/s; by Vs30 by default")
    parser.add_argument("--vs30measured", action="store_true", default=None, help="Vs30 is measured, not inferred")
    options.backarc(parser)


def _ground_at_sites(parser: ArgumentParser) -> None:
    parser.add_argument("--vs30-field", metavar="NAME", help="the sites' own Vs30")
    parser.add_argument("--z1pt0-field", metavar="NAME", help="their depth to 1 km/s, in m")
    parser.add_argument("--z2pt5-field", metavar="NAME", help="their depth to 2.5 km/s, in km")
    parser.add_argument("--vs30measured-field", metavar="NAME", help="1 where their Vs30 is measured")
    options.backarc(parser, with_field=True)


def job(parser: ArgumentParser) -> None:
    """Run a classical OpenQuake job."""
    parser.add_argument("job", metavar="JOB", type=Path, help="its job.ini")
    parser.add_argument("--model-folder", metavar="FOLDER", help="that holds all its files; its own by default")
    parser.add_argument("--check", action="store_true", default=None, help="only read it, and say what it lacks")
    parser.add_argument("--out", metavar="FILE", type=LayerPath, help="the curves: a .gpkg or .csv file")
    parser.add_argument("--maps", metavar="FILE", type=LayerPath, help="the motions at its sites")
    parser.add_argument("--raster", metavar="FILE", type=options.RasterPath, help="a .tif file, over the extent")
    for kind in ("points", "lines", "polygons"):
        parser.add_argument(f"--source-{kind}", metavar="FILE", type=LayerPath, help=f"the sources that are {kind}")
    options.area(parser)
    options.documents(parser)
    options.scheduler(parser)


def spectrum(parser: ArgumentParser) -> None:
    """Give the design spectrum of SNI 1726:2019 or ASCE 7-16. It is not verified against their texts."""
    mapped = parser.add_argument_group("from the code's official maps")
    mapped.add_argument("--ss", metavar="G", type=float, required=True, help="at 0.2 s")
    mapped.add_argument("--s1", metavar="G", type=float, required=True, help="at 1 s")
    mapped.add_argument("--pga", metavar="G", type=float, help="for PGAM")
    mapped.add_argument("--tl", metavar="SECONDS", type=float, help="the long-period corner")
    parser.add_argument("--site-class", metavar="CLASS", help="SA to SE, or A to E; SD by default")
    parser.add_argument("--standard", metavar="NAME", help="sni (the default) or asce")
    risks = ("I", "II", "III", "IV", "1", "2", "3", "4")
    parser.add_argument("--risk-category", type=str.upper, choices=risks, help="II by default")
    parser.add_argument("--periods", metavar="SECONDS", type=options.numbers, help="round ones and corners by default")
    options.layer_output(parser)
    options.documents(parser)
    for name in ("fa", "fv", "fpga"):
        parser.add_argument(f"--{name}", type=float, help="a site coefficient, instead of the table's")
    parser.add_argument("--near-fault-s1", metavar="G", type=float, help="for categories E and F; 0.75, unchecked")
    for flag, meaning in [
        ("--assumed-class", "the site class was not measured (ASCE 7-16)"),
        ("--own-hazard", "the values come from a hazard study, and are not the code's"),
        ("--allow-unusual", "accept values that look swapped or in another unit"),
    ]:
        parser.add_argument(flag, action="store_true", default=None, help=meaning)


def scenario(parser: ArgumentParser) -> None:
    """Map the median shaking of one earthquake: PGA in g, PGV in cm/s, and MMI."""
    group = parser.add_argument_group("the earthquake: an epicentre and a magnitude, a fault, or a rupture")
    group.add_argument("--epicentre", metavar="LON,LAT", type=options.numbers, help="halfway along the rupture")
    group.add_argument("--mag", metavar="M", type=float, help="on a fault, that of its area by default")
    group.add_argument("--depth", metavar="KM", type=float, help="of the hypocentre; by regime by default")
    group.add_argument("--strike", metavar="DEGREES", type=float, help="by default the map averages over all")
    group.add_argument("--dip", metavar="DEGREES", type=float, help="to the right of the strike")
    group.add_argument("--rake", metavar="DEGREES", type=float, help="0 strike-slip, 90 reverse, -90 normal")
    group.add_argument("--fault", metavar="FILE", type=Path, help="the trace of one fault")
    group.add_argument("--rupture", metavar="FILE", type=Path, help="in NRML")
    group.add_argument("--regime", choices=options.REGIMES, help="by depth, magnitude and mechanism by default")
    options.area(parser)
    options.raster_output(parser)
    options.documents(parser)
    options.vs30_raster(parser)
    group = parser.add_argument_group("ground shaking")
    group.add_argument("--vs30", metavar="M/S", type=float, help="260, which is soil, by default")
    options.models(group)
    options.backarc(parser)


def forecast(parser: ArgumentParser) -> None:
    """Forecast the aftershocks of an ongoing sequence, as maps, a table and an advisory."""
    options.catalog(parser)
    parser.add_argument("--model", metavar="FILE", type=Path, help='a summary of "seismorisk etas"; fitted by default')
    parser.add_argument("--from", metavar="TIME", help="UTC; the catalogue's end by default")
    parser.add_argument("--days", type=float, help="that the maps cover; 7 by default")
    options.area(parser)
    options.raster_output(parser)
    parser.add_argument("--shaking", metavar="FILE", type=options.RasterPath, help="its chance: a .tif file")
    parser.add_argument("--table", metavar="FILE", type=LayerPath, help="a .gpkg or .csv file")
    parser.add_argument("--catalogs", metavar="FILE", type=options.OutputPath, help="simulated ones, for pyCSEP")
    parser.add_argument("--gridded", metavar="FILE", type=options.OutputPath, help="a .dat file, for pyCSEP")
    options.documents(parser)
    parser.add_argument("--local-zone", metavar="ZONE", help="of the advisory's times, such as WIB; UTC by default")
    parser.add_argument("--simulations", metavar="N", type=int, help="10000 by default")
    parser.add_argument("--seed", metavar="N", type=int, help="0 by default")
    options.suspects(parser)
    options.filters(parser)
    group = parser.add_argument_group("ground shaking")
    group.add_argument("--intensity", metavar="MMI", type=int, help="whose chance is mapped; 6 by default")
    group.add_argument("--regime", choices=options.REGIMES, help="by the main shock's depth and magnitude by default")
    group.add_argument("--vs30", metavar="M/S", type=float, help="260, which is soil, by default")
    options.vs30_raster(parser)
    options.models(group)


def _hazard_sources(parser: ArgumentParser) -> None:
    parser.add_argument("--point-sources", metavar="FILE", type=Path, help='such as those of "seismorisk sources"')
    parser.add_argument("--fault-sources", metavar="FILE", type=Path, help="traces with slip rates")
    parser.add_argument("--trench-sources", metavar="FILE", type=Path, help="trench lines with slip rates")


def risk(parser: ArgumentParser) -> None:
    """Work out the expected deaths a year in each zone, from hazard sources."""
    _hazard_sources(parser)
    options.people(parser)
    options.country(parser)
    options.layer_output(parser)
    options.documents(parser)
    _ground(parser)
    options.hazard(parser, for_deaths=True)
    options.logic_tree(parser, with_quantiles=False)


def exposure(parser: ArgumentParser) -> None:
    """Count the people that one earthquake shakes, and estimate the deaths."""
    shaking = "a scenario's raster, or a ShakeMap's raster or grid.xml"
    parser.add_argument("--shaking", metavar="FILE", type=Path, required=True, help=shaking)
    units = ("auto", "mmi", "pga-g", "pga-percent-g", "pga-ln-g", "pgv-cm-s", "pgv-ln-cm-s")
    parser.add_argument("--shaking-unit", choices=units, help="from the names of the bands by default")
    options.people(parser)
    parser.add_argument("--country", metavar="CODE", help="two letters, for PAGER's curve of deaths; ID by default")
    parser.add_argument("--event", metavar="NAME", help="what the report calls the earthquake")
    options.layer_output(parser)
    options.documents(parser)


COMMANDS = (
    maps,
    import_,
    download,
    geology,
    merge,
    audit,
    decluster,
    recurrence,
    extremes,
    rates,
    etas,
    sources,
    hazard,
    curves,
    scenario,
    spectrum,
    site,
    job,
    export,
    exposure,
    risk,
    forecast,
)
"""Each declares the flags of the function of the same name in `commands`."""


def parser() -> ArgumentParser:
    top = Parser(
        prog="seismorisk",
        description="Earthquake rates and ground shaking, from a catalogue to maps and reports.",
        epilog=EPILOG,
        formatter_class=RawFormatter,
    )
    top.add_argument(
        "--version", action="version", version=f"seismorisk {__version__}", help="show the version and exit"
    )
    _language(top)
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for declare in COMMANDS:
        name = declare.__name__.rstrip("_")
        command = commands.add_parser(name, help=declare.__doc__, description=declare.__doc__, allow_abbrev=False)
        command.set_defaults(command=declare.__name__)
        declare(command)
        messages = command.add_argument_group("messages")
        loudness = messages.add_mutually_exclusive_group()
        loudness.add_argument("-v", "--verbose", action="store_true", help="also show each step's notes")
        loudness.add_argument("-q", "--quiet", action="store_true", help="show errors only")
        _language(messages)
    return top


def _language(group: _ActionsContainer) -> None:
    """`asked_language` reads it, wherever it stands."""
    group.add_argument("--language", choices=languages(), help="of help, messages, maps and reports")
