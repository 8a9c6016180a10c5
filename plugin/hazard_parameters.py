"""The parameters that the hazard algorithms share."""

from __future__ import annotations

from . import parameters as p
from .i18n import tr
from .parameters import Parameter
from .sections import Section, under

# Named again here so that listing the algorithms imports no numpy. A test holds them equal to the library's.
_SUBDUCTION = (
    *("BC Hydro", "Zhao 2006", "Abrahamson-Gulerce 2020", "Abrahamson-Gulerce 2020 Cascadia"),
    *("Kuehn 2020", "Kuehn 2020 Cascadia", "Parker 2020", "Atkinson-Boore 2003", "Youngs 1997"),
)
MODEL_NAMES = {
    "CRUST": (
        *("Boore 2014", "Zhao 2006", "Sadigh 1997", "Cornell 1979", "Abrahamson 2014"),
        *("Campbell-Bozorgnia 2014", "Chiou-Youngs 2014", "Akkar 2014", "Cauzzi 2014", "Abrahamson 2014 (USGS)"),
    ),
    "INTERFACE": _SUBDUCTION,
    "SLAB": (*_SUBDUCTION, "Atkinson-Boore 2003 Cascadia"),
    "STABLE": ("Somerville 2009 with site term", "Somerville 2009", "Campbell 2003"),
}
REGIMES = {"CRUST": tr("crust"), "INTERFACE": tr("interface"), "SLAB": tr("slab"), "STABLE": tr("stable crust")}


def sources() -> list[Parameter]:
    points = tr("Points with depth_km, a, b, mmin, mmax and regime, such as those of Build hazard sources.")
    faults = tr(
        "Traces at the surface, with slip_rate (mm a year) or annual_rate. Optional fields: mmax, mmin, b, mfd, dip, "
        "dip_dir, top_km, bottom_km, rake or mechanism, and regime."
    )
    trenches = tr("Trench lines, as dipping interface sources. They take the same fields as faults.")
    return [
        p.explained(p.layer("POINT_SOURCES", tr("Point sources"), p.PLACES, optional=True), points),
        p.explained(p.layer("FAULT_SOURCES", tr("Fault sources"), p.LINES, optional=True), faults),
        *p.advanced(
            p.explained(p.layer("TRENCH_SOURCES", tr("Trench sources"), p.LINES, optional=True), trenches),
            section=Section.FAULTS,
        ),
    ]


def imt(with_pgv: bool = False) -> Parameter:
    hint = tr("PGA, or a spectral acceleration such as SA(1.0). Separate several with commas.")
    if with_pgv:
        hint = tr("PGA or a spectral acceleration such as SA(1.0), in g, or PGV in cm/s. Separate several with commas.")
    return under(Section.RESULTS, p.explained(p.text("IMT", tr("Intensity measures"), "PGA"), hint))


def vs30() -> Parameter:
    return under(Section.GROUND, p.number("VS30", tr("Vs30 of the ground (m/s)"), 760, 100, 3000))


def vs30_raster() -> Parameter:
    return under(Section.GROUND, p.raster("VS30_RASTER", tr("Vs30 raster (m/s), instead of one value")))


def site_vs30() -> Parameter:
    return under(Section.GROUND, p.field("VS30_FIELD", tr("Field with each site's Vs30 (m/s)"), "SITES"))


def site_backarc() -> Parameter:
    return under(Section.BACKARC, p.field("BACKARC_FIELD", tr("Field that is 1 for sites behind the arc"), "SITES"))


def site_basins() -> list[Parameter]:
    return p.advanced(
        p.field("Z1PT0_FIELD", tr("Field with the depth to 1 km/s (z1pt0, m)"), "SITES"),
        p.field("Z2PT5_FIELD", tr("Field with the depth to 2.5 km/s (z2pt5, km)"), "SITES"),
        p.field("VS30MEASURED_FIELD", tr("Field that is 1 where Vs30 is measured"), "SITES"),
        section=Section.GROUND,
    )


def basin() -> list[Parameter]:
    return p.advanced(
        p.number("Z1PT0", tr("Depth to 1 km/s (z1pt0, m; blank: by Vs30)"), None, 0, 5000),
        p.number("Z2PT5", tr("Depth to 2.5 km/s (z2pt5, km; blank: by Vs30)"), None, 0.001, 15),
        p.flag("VS30MEASURED", tr("Vs30 is measured, not inferred")),
        section=Section.GROUND,
    )


def backarc() -> list[Parameter]:
    return p.advanced(
        p.raster("BACKARC_RASTER", tr("Raster that is 1 behind the arc")),
        p.layer("SUBDUCTION", tr("Trenches, to find the back-arc without a raster"), p.LINES, optional=True),
        p.layer("VOLCANOES", tr("Volcanoes, to find the back-arc without a raster"), p.PLACES, optional=True),
        section=Section.BACKARC,
    )


def return_periods() -> list[Parameter]:
    return [
        under(Section.RESULTS, p.text("RETURN_PERIODS", tr("Return periods (years)"), "475,2475")),
        *p.advanced(
            p.text("PROBABILITIES", tr("Chances of exceedance, instead of return periods (%, such as 10,2)")),
            p.number("YEARS", tr("Time span of those chances (years)"), 50, 0),
            section=Section.RESULTS,
        ),
    ]


def models() -> list[Parameter]:
    by_regime = []
    for key, names in MODEL_NAMES.items():
        by_regime += [
            p.choices(f"{key}_MODELS", tr("Ground-motion models: {regime}", regime=REGIMES[key]), names),
            p.text(f"{key}_WEIGHTS", tr("Weights of the models: {regime} (blank: equal)", regime=REGIMES[key])),
        ]
    presets = [
        tr("The models chosen below"),
        tr("GEM's version of Indonesia's 2017 model (IDN v2017.1.0)"),
        tr("GEM's version of Indonesia's 2024 model (IDN v2024.0.0)"),
    ]
    hint = tr("A preset gives ground-motion models and weights only. It does not reproduce an official map.")
    return p.advanced(
        p.explained(p.choice("MODEL_PRESET", tr("Preset of ground-motion models"), presets), hint),
        *by_regime,
        section=Section.MODELS,
    )


def ground_motion() -> list[Parameter]:
    return models() + p.advanced(
        p.choice("RUPTURES", tr("Ruptures of point sources"), [tr("Finite"), tr("Point (understates hazard)")]),
        p.number("MAX_DISTANCE", tr("Greatest distance (km; blank: 300 active crust, else 500)"), None, 0, 1500),
        p.number("TRUNCATION", tr("Truncation (standard deviations; 0: median only)"), 3, 0, 1000),
        p.number("MAG_STEP", tr("Magnitude step"), 0.1, 0.01, 0.5),
        section=Section.COMPUTING,
    )


def faults(dip_side: int = 0) -> list[Parameter]:
    distributions = [tr("Truncated exponential"), tr("Characteristic"), tr("Mmax only")]
    sides = [tr("Right of the line"), tr("Left of the line"), tr("Both, at half the rate each")]
    scalings = [tr("By regime and mechanism"), tr("PEER tests (log area = M - 4)")]
    seismic = tr("Only the part of the convergence that earthquakes release, not all of it.")
    return p.advanced(
        p.number("SLIP_RATE", tr("Slip rate of faults without one (mm a year)"), None, 0, 250),
        p.explained(
            p.number("TRENCH_SLIP_RATE", tr("Slip rate of trenches without one (mm a year)"), None, 0, 250), seismic
        ),
        p.number("TRENCH_DIP", tr("Dip of trenches without one (degrees)"), 13, 3, 90),
        p.number("TRENCH_MMAX", tr("Highest Mmax of trenches without one"), 9, 6, 9.7),
        p.choice("FAULT_MFD", tr("Magnitudes on faults"), distributions),
        p.choice("DIP_SIDE", tr("Dip direction of faults without one"), sides, dip_side),
        p.choice("FAULT_SCALING", tr("Size of ruptures on faults"), scalings),
        p.number("FAULT_BUFFER", tr("Point sources yield to faults within (km; 0: never)"), 15, 0, 200),
        p.number("RUPTURE_STEP", tr("Step between ruptures on faults (km; blank: automatic)"), None, 0.01, 20),
        section=Section.FAULTS,
    )


def omori() -> list[Parameter]:
    sets = [
        tr("By regime (Page 2016)"),
        tr("California (Reasenberg and Jones 1989)"),
        tr("Italy (Lolli and Gasperini 2003)"),
    ]
    return p.advanced(
        p.choice("OMORI", tr("Aftershock parameters"), sets),
        p.text("OMORI_VALUES", tr("Your own aftershock parameters (a, b, c in days, p)")),
        p.number("AFTERSHOCK_MIN_MAG", tr("Smallest aftershock"), 4.5, 2, 10),
        section=Section.AFTERSHOCKS,
    )


def aftershocks() -> list[Parameter]:
    hint = tr("Count each sequence once if any of its shocks exceeds. The sources must be of main shocks only.")
    return [
        under(Section.AFTERSHOCKS, p.explained(p.flag("AFTERSHOCKS", tr("Include aftershocks")), hint)),
        *omori(),
        *p.advanced(p.number("AFTERSHOCK_DAYS", tr("Length of a sequence (days)"), 90, 0), section=Section.AFTERSHOCKS),
    ]
