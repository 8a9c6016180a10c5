"""Write the bundled models: one for each of the five studies, and one from a download to the maps."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.core import QgsProcessingParameterEnum

from .model_building import Model

GROUP = "SeismoRisk"
GEOLOGY_CHOICES = ["Download, unless only the catalogue has a URL", "Download", "Do not download"]
WANTS_GEOLOGY = (
    "if(to_int(coalesce(@GEOLOGY, 0)) = 0, coalesce(@URL, '') = '' OR coalesce(@GEOLOGY_URL, '') <> '', "
    "to_int(@GEOLOGY) = 1)"
)
"""A run that names its own service may be on a closed network, so by default it contacts no other host."""


def catalog_steps(model: Model) -> dict[str, Any]:
    """Rates use the time really observed, so each study starts with an audit."""
    events = model.input("auditcatalog", "INPUT")
    return {"INPUT": events, "GAPS": model.step("auditcatalog", INPUT=events)["OUTPUT"]}


def recurrence() -> Model:
    model = Model(
        "Study 1 - Gutenberg-Richter per cell",
        GROUP,
        "After Dinari (2022): cells of 5 by 3 degrees, fitted by least squares and by Bayesian regression with no "
        "completeness cut, as the study did, and beside them by hierarchical Bayes, which is the fit to rely on.",
    )
    events = catalog_steps(model)
    extent, mask = (
        model.input("creategrid", "EXTENT", default="95,145,-12,6 [EPSG:4326]"),
        model.input("creategrid", "MASK"),
    )
    cells = model.step("creategrid", EXTENT=extent, CELL_WIDTH=5, CELL_HEIGHT=3, MASK=mask)["OUTPUT"]
    fits = {"Least squares": (1, 5), "Bayesian regression": (2, 5), "Hierarchical Bayes": (3, 0)}
    for name, (method, mc_method) in fits.items():
        fit = model.step(
            "gutenbergrichter", name, **events, ZONES=cells, METHOD=method, MC_METHOD=mc_method, MAP_FIELD=1
        )
        model.output(fit["OUTPUT"], name)
        if method == 2:
            model.output(fit["REPORT"], "Report")
    return model


def clusters() -> Model:
    model = Model(
        "Study 2 - Neyman-Scott process",
        GROUP,
        "After Metrikasari and Choiruddin: distances to geology, the quadrat test, and a Thomas process whose "
        "covariates are dropped unless they are significant. Its standard errors allow for clustering.",
    )
    events = {**catalog_steps(model), "MIN_MAG": model.input("neymanscott", "MIN_MAG", default=4)}
    geology = {name: model.input("distancecovariates", name) for name in ("FAULTS", "SUBDUCTION", "VOLCANOES")}
    extent = model.input("distancecovariates", "EXTENT", default="94.16,107.47,-5.87,6.65 [EPSG:4326]")
    distances = model.step("distancecovariates", **geology, EXTENT=extent, PIXEL_SIZE=0.1)
    fit = model.step("neymanscott", **events, COVARIATES=distances["OUTPUT"], SELECT=True)
    pattern = model.step("pointpattern", **events, INTENSITY=fit["OUTPUT"], QUADRATS_X=8, QUADRATS_Y=13)
    model.output(fit["OUTPUT"], "Fitted rate")
    model.output(fit["REPORT"], "Report")
    model.output(pattern["OUTPUT"], "Quadrats")
    return model


def extremes() -> Model:
    model = Model(
        "Study 3 - Extreme magnitudes",
        GROUP,
        "After Yuniasari (2019): the generalised extreme value distribution of monthly maxima, with outages skipped, "
        "a bootstrap test, and an interval on the upper bound.",
    )
    fit = model.step("extremevalues", **catalog_steps(model), ZONES=model.input("extremevalues", "ZONES"), BLOCK=0)
    model.output(fit["OUTPUT"], "Return levels")
    model.output(fit["BANDS"], "Probabilities of the bands")
    model.output(fit["REPORT"], "Report")
    return model


def self_exciting() -> Model:
    model = Model(
        "Study 4 - Self-exciting process",
        GROUP,
        "After Haryanto, Pratiwi and Setiyowati: a linear trend and responses of order 2, for shallow events, with "
        "the intensity kept above 0. ETAS is fitted beside it: compare their AIC.",
    )
    events = {**catalog_steps(model), "MIN_MAG": model.input("hawkes", "MIN_MAG", default=5), "MAX_DEPTH": 70}
    fit = model.step("hawkes", **events, TREND_ORDER=2, RESPONSE_ORDER=2, EXTERNAL=model.input("hawkes", "EXTERNAL"))
    model.output(fit["OUTPUT"], "Events with their intensity")
    model.output(fit["REPORT"], "Hawkes process")
    model.output(model.step("etas", **events)["REPORT"], "ETAS model")
    return model


def sequences() -> Model:
    model = Model(
        "Study 5 - Sequence-based hazard",
        GROUP,
        "After Zulfita and Darwis (2024): the hazard curves of one main shock and up to eight aftershocks, by the "
        "Poisson formula and by the study's own. Leave the table blank for the study's design.",
    )
    table = model.input("sequencehazard", "INPUT")
    for formula, name in enumerate(("Hazard curves", "Curves by the study's formula")):
        curves = model.step("sequencehazard", name, INPUT=table, FORMULA=formula)
        model.output(curves["OUTPUT"], name)
        if not formula:
            model.output(curves["REPORT"], "Report")
    return model


def download_to_maps() -> Model:
    model = Model(
        "From download to risk maps",
        GROUP,
        "Downloads the earthquakes and the geology in and around an extent, and makes the three risk maps. Only the "
        "extent is needed. Your own faults, trenches or volcanoes take the place of those downloaded. The live "
        "services for geology are untested.",
    )
    query = {name: model.input("downloadcatalog", name) for name in ("EXTENT", "SERVICE", "URL", "START")}
    query["MIN_MAG"] = model.input("downloadcatalog", "MIN_MAG", default=4)
    own = {name: model.input("riskmaps", name) for name in ("FAULTS", "SUBDUCTION", "VOLCANOES")}
    area = {"EXTENT": query["EXTENT"], "PIXEL_SIZE": model.input("riskmaps", "PIXEL_SIZE")}
    model.add_input(QgsProcessingParameterEnum("GEOLOGY", "Geology", GEOLOGY_CHOICES, defaultValue=0))
    mirror = model.input("downloadgeology", "URL", "GEOLOGY_URL")

    events = model.step("downloadcatalog", **query, MARGIN=500)
    geology = model.step(
        "downloadgeology",
        number=3,
        EXTENT=query["EXTENT"],
        URL=mirror,
        DOWNLOAD=Source.fromExpression(WANTS_GEOLOGY),
        **{f"OWN_{name}": layer for name, layer in own.items()},
    )
    layers = {name: geology[name] for name in (*own, "TECTONIC_REGIONS", "CITIES")}
    maps = model.step("riskmaps", number=2, INPUT=events["OUTPUT"], **area, **layers)
    model.output(events["OUTPUT"], "Earthquakes")
    model.output(maps["OUTPUT_FOLDER"], "Folder for the maps")
    return model


def write_models(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for make in (download_to_maps, recurrence, clusters, extremes, self_exciting, sequences):
        make().save(folder / f"{make.__name__}.model3")
