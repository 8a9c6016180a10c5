"""The parameters that the hazard algorithms share."""

from __future__ import annotations

from . import parameters as p
from .i18n import tr
from .parameters import Parameter

# Named again here so that listing the algorithms imports no numpy. A test holds them equal to the library's.
MODEL_NAMES = {
    "CRUST": ("Boore 2014", "Zhao 2006", "Sadigh 1997", "Cornell 1979"),
    "INTERFACE": ("BC Hydro", "Zhao 2006"),
    "SLAB": ("BC Hydro", "Zhao 2006"),
}
_REGIMES = {"CRUST": tr("crust"), "INTERFACE": tr("interface"), "SLAB": tr("slab")}


def sources() -> list[Parameter]:
    hint = tr("Points with depth_km, a, b, mmin, mmax and regime, such as those of Build hazard sources.")
    return [p.explained(p.layer("POINT_SOURCES", tr("Point sources"), p.TABLE, optional=True), hint)]


def imt() -> Parameter:
    hint = tr("PGA, or a spectral acceleration such as SA(1.0). Separate several with commas.")
    return p.explained(p.text("IMT", tr("Intensity measures"), "PGA"), hint)


def vs30() -> Parameter:
    return p.number("VS30", tr("Vs30 of the ground (m/s)"), 760, 100, 3000)


def return_periods() -> Parameter:
    return p.text("RETURN_PERIODS", tr("Return periods (years)"), "475,2475")


def settings() -> list[Parameter]:
    models = []
    for key, names in MODEL_NAMES.items():
        models += [
            p.choices(f"{key}_MODELS", tr("Ground-motion models: {regime}", regime=_REGIMES[key]), names),
            p.text(f"{key}_WEIGHTS", tr("Their weights: {regime} (blank: equal)", regime=_REGIMES[key])),
        ]
    return p.advanced(
        *models,
        p.choice("RUPTURES", tr("Ruptures of point sources"), [tr("Finite"), tr("Point (understates hazard)")]),
        p.number("MAX_DISTANCE", tr("Greatest distance (km; blank: 300 crust, 500 subduction)"), None, 0, 1500),
        p.number("TRUNCATION", tr("Truncation (standard deviations; 0: median only)"), 3, 0, 99),
        p.number("MAG_STEP", tr("Magnitude step"), 0.1, 0.01, 0.5),
    )
