"""What each command does: read, call, write. It returns the line to print."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .. import api as sr
from ..core.errors import InputError
from ..core.messages import Message
from ..io.rasters import warn_of_earlier_increase
from ..risk.annual import rough
from ..studies.main_job.folder import save_folder, stage_folder
from ..studies.main_job.manifest import REPORT
from ..studies.sample import SAMPLE_CATALOG, SAMPLE_GEOLOGY, SAMPLE_PLACES
from . import inputs
from .call import Call
from .options import OutputPath


def maps(call: Call) -> Message:
    folder = Path(call.arguments.out)
    stage_folder(folder, call.staging)
    found = sr.risk_maps(
        selection=inputs.selection(call),
        find_outages=call.arguments.gaps is None,
        **call.given("suspects"),
        settings=inputs.hazard_settings(call),
        fault_settings=inputs.fault_settings(call),
        **inputs.area(call),
        **call.given("mc", "mmax", "coupling", "target_mag", "cell_size", "return_periods", "scheduler"),
        **call.given("city_name_field", "city_population_field"),
        **call.given("population_field", "country", "district_vs30"),
        **inputs.vs30(call),
        **_map_inputs(call),
        progress=call.progress.part(0, 0.9),
    )
    save_folder(found.analysis, folder, call.staging, call.run, call.progress.part(0.9, 1))
    return Message("Open {path}.", path=str(folder / REPORT))


def _map_inputs(call: Call) -> dict[str, Any]:
    if (call.arguments.catalog is None) == (call.arguments.sample is None):
        raise InputError("Give a catalogue or --sample, and not both.")
    layers = call.given("faults", "subduction", "volcanoes", "tectonic_regions", "cities", "districts")
    if call.arguments.sample:
        call.arguments.catalog = SAMPLE_CATALOG
        places = SAMPLE_PLACES if call.arguments.extent is None else {}  # another extent may hold none of them
        layers = {**SAMPLE_GEOLOGY, **places, **layers}
    return {"catalog": inputs.events(call), **call.given("other_catalogs"), **layers}


def import_(call: Call) -> Message:
    imported = sr.import_catalog(
        call.arguments.catalog,
        progress=call.progress.part(0, 0.6),
        **call.given(*inputs.READING, *inputs.FIELDS),
        **call.given("extent", "start", "end", "min_mag", max_depth_km="max_depth"),
    )
    return _write_imported(call, imported)


def download(call: Call) -> Message:
    query = call.given("extent", "start", "end", "min_mag", "service", "earthquakes_only", timeout_s="timeout")
    query.update(call.given(margin_km="margin"))
    query["cache"] = not call.arguments.no_cache
    return _write_imported(call, sr.download_catalog(**query, progress=call.progress.part(0, 0.9)))


def geology(call: Call) -> Message:
    folder = Path(call.arguments.out)
    if folder.is_file():
        raise InputError('{OUTPUT_FOLDER:folder}, "{path}", is a file. Give a folder.', path=str(folder))
    query = call.given("extent", "layers", "url", margin_km="margin")
    found = sr.download_geology(**query, cache=not call.arguments.no_cache, progress=call.progress.part(0, 0.9))
    found.stage(folder, call.staging, call.progress.part(0.9, 1))
    return _done(call)


def _write_imported(call: Call, imported: Any) -> Message:
    call.write_layer(imported, call.arguments.out)
    call.write_layer(imported.rejected_layer(), call.arguments.rejected)
    return Message("{count:,} events are in {path}.", count=len(imported.catalog), path=call.arguments.out)


def merge(call: Call) -> Message:
    return _write_table(call, sr.merge_catalogs(call.arguments.catalogs, progress=call.progress.part(0, 0.8)))


def audit(call: Call) -> Message:
    found = sr.audit_catalog(**_events(call), **call.given(min_outage_days="min_days"))
    call.write_layer(found.suspects, call.arguments.suspects)
    return _write_table(call, found)


def decluster(call: Call) -> Message:
    found = sr.decluster_catalog(**_events(call), **call.given("method", "max_days", "seed"))
    call.write_layer(found, call.arguments.out)
    if call.arguments.mainshocks:
        call.write_layer(found.main_shock_layer(), call.arguments.mainshocks)
    return _done(call)


def recurrence(call: Call) -> Message:
    settings = sr.RecurrenceSettings(resamples=None, **call.given("method", "mc", "target_mag", "min_events"))
    return _write_table(call, sr.gutenberg_richter(**_events(call), **call.given("zones"), settings=settings))


def extremes(call: Call) -> Message:
    settings = sr.ExtremeSettings(**call.given("method", "block", "return_periods"))
    return _write_table(call, sr.extreme_values(**_events(call), **call.given("zones"), settings=settings))


def rates(call: Call) -> Message:
    found = sr.smooth_seismicity(**_events(call), **inputs.area(call))
    call.write_map(found.to_raster(), call.arguments.out)
    call.write_documents(found)
    return _done(call)


def etas(call: Call) -> Message:
    given = call.given("window", "model", "test_end", "suspects")
    fit = sr.space_time_etas(**_events(call), **given, **inputs.area(call))
    if fit.is_stable and call.arguments.background:
        call.write_map(fit.to_raster(), call.arguments.background)
    return _write_table(call, fit)


def sources(call: Call) -> Message:
    settings = sr.SourceSettings(**call.given("mc", "mmin", "mmax", "coupling"))
    found = sr.source_model(
        **_events(call),
        **call.given("subduction", "tectonic_regions", "suspects"),
        **inputs.area(call),
        find_outages=call.arguments.gaps is None,
        settings=settings,
    )
    call.write_layer(found, call.arguments.out)
    return _done(call)


def hazard(call: Call) -> Message:
    vs30 = inputs.vs30(call)
    path = Path(call.arguments.out)

    def store(kind: str, streamed: Any) -> Any:
        return call.write_map(streamed, path if kind == "motions" else path.with_name(f"{path.stem}_{kind}.tif"))

    found = sr.hazard_raster(
        _hazard_model(call),
        **inputs.area(call),
        **call.given("return_periods", "scheduler", "z1pt0", "z2pt5", "vs30measured", "quantiles"),
        **vs30,
        backarc=inputs.backarc(call),
        store=store,
        progress=call.progress,
    )
    if found.increase is None:
        warn_of_earlier_increase(path, call.progress)
    call.write_documents(found)
    return _done(call)


def curves(call: Call) -> Message:
    return _write_table(call, sr.site_hazard(_hazard_model(call), **_at_sites(call)))


def site(call: Call) -> Message:
    arguments = call.arguments
    outputs = [value for value in vars(arguments).values() if isinstance(value, OutputPath)]
    if not outputs:
        raise InputError("Give an output, such as --report site.html.")
    found = sr.site_report(
        _hazard_model(call),
        **call.given("lon", "lat", "return_periods", "z1pt0", "z2pt5", "vs30measured"),
        **call.given("beta", "ss_factor", "s1_factor"),
        **inputs.vs30(call),
        backarc=inputs.backarc(call),
        progress=call.progress,
    )
    call.write_layer(found, arguments.out)
    call.write_layer(found.spectra_layer(), arguments.spectra)
    call.write_layer(found.sources_layer(), arguments.shares)
    call.write_layer(found.disaggregation_layer(), arguments.disaggregation)
    call.write_documents(found)
    return Message("The result is in {path}.", path=", ".join(outputs))


def scenario(call: Call) -> Message:
    found = sr.scenario(
        **call.given("epicentre", "mag", "strike", "dip", "rake", "fault", "rupture", "regime", depth_km="depth"),
        **inputs.area(call),
        **inputs.vs30(call),
        models=inputs.ground_motion_models(call),
        backarc=inputs.backarc(call),
        progress=call.progress.part(0, 0.9),
    )
    call.write_map(found.to_raster(), call.arguments.out)
    call.write_documents(found)
    return _done(call)


def forecast(call: Call) -> Message:
    arguments = call.arguments
    found = sr.aftershock_forecast(
        inputs.events(call),
        selection=inputs.selection(call),
        **call.given("model", "days", "suspects", "intensity", "regime", "local_zone", moment="from"),
        **call.given("simulations", "seed"),
        **inputs.area(call),
        **inputs.vs30(call),
        models=inputs.ground_motion_models(call),
        progress=call.progress.part(0, 0.7),
    )
    for path, write in ((arguments.gridded, found.write_gridded), (arguments.catalogs, found.write_catalogs)):
        if path:
            write(path, call.staging, call.progress.quiet())
    call.write_map(found.to_raster(), arguments.out)
    if arguments.shaking or arguments.report or arguments.summary:
        shaking = found.shaking_map(call.progress.part(0.7, 0.9))
        if arguments.shaking:
            call.write_map(shaking, arguments.shaking)
    call.write_layer(found, arguments.table)
    call.write_documents(found)
    return _done(call)


def export(call: Call) -> Message:
    job = sr.export_openquake(_hazard_model(call), call.arguments.out, **_at_sites(call), staging=call.staging)
    return Message("The result is in {path}.", path=str(job))


def job(call: Call) -> Message:
    arguments = call.arguments
    outputs = [value for value in vars(arguments).values() if isinstance(value, OutputPath)]
    if bool(arguments.check) == bool(outputs):
        raise InputError("Give either --check, or an output such as --maps.")
    if (arguments.raster is None) != (arguments.extent is None):
        raise InputError("Give {RASTER} and {EXTENT} together.")
    model = sr.read_openquake_job(arguments.job, **call.given("model_folder"), progress=call.progress)
    if arguments.check:
        words = {"sources": len(model.sources), "sites": len(model.sites)}
        return Message("The job can be read. Sources: {sources:,}. Sites: {sites:,}.", **words)
    for path in model.files:
        call.staging.protect(str(path))
    for output in outputs:
        call.staging.check(Path(output))
    keywords = {**inputs.area(call), **call.given("scheduler"), "curves": arguments.out is not None}
    found = sr.openquake_job(model, **keywords, progress=call.progress)
    call.write_layer(found, arguments.out)
    call.write_layer(found.maps_layer(), arguments.maps)
    if found.raster is not None:
        call.write_map(found.raster, arguments.raster)
    for kind, path in call.given(points="source_points", lines="source_lines", polygons="source_polygons").items():
        call.write_layer(found.source_layers[kind], path)
    call.write_documents(found)
    return Message("The result is in {path}.", path=", ".join(outputs))


def spectrum(call: Call) -> Message:
    settings = call.given("risk_category", "assumed_class", "fa", "fv", "fpga", "near_fault_s1")
    found = sr.design_spectrum(
        **call.given("ss", "s1", "pga", "tl", "site_class", "standard", "periods"),
        settings=sr.DesignSettings(**settings, **call.given("own_hazard", "allow_unusual")),
        progress=call.progress,
    )
    return _write_table(call, found)


def risk(call: Call) -> Message:
    found = sr.annual_risk(
        _hazard_model(call),
        **call.given("zones", "population_field", "population", "country", "z1pt0", "z2pt5", "vs30measured"),
        **inputs.vs30(call),
        backarc=inputs.backarc(call),
        progress=call.progress.part(0, 0.9),
    )
    _write_table(call, found)
    words = {"deaths": rough(found.total), "range": found.range_text(found.total), "path": call.arguments.out}
    return Message(
        "Deaths a year from shaking alone: about {deaths} (range {range}). The result is in {path}.", **words
    )


def exposure(call: Call) -> Message:
    given = call.given("shaking", "zones", "population_field", "population", "country", "shaking_unit", "event")
    found = sr.exposure(**given, progress=call.progress.part(0, 0.8))
    _write_table(call, found)
    words = {"toll": found.toll_text, "path": call.arguments.out}
    return Message("Deaths from shaking alone: {toll}. The result is in {path}.", **words)


def _at_sites(call: Call) -> dict[str, Any]:
    """The keywords for the sites, their ground, and what is wanted there."""
    given = call.given("sites", "return_periods", "quantiles", "vs30", "vs30_field", "backarc_field")
    given.update(call.given(z1pt0="z1pt0_field", z2pt5="z2pt5_field", vs30measured="vs30measured_field"))
    return {**given, "backarc": inputs.backarc(call), "progress": call.progress}


def _hazard_model(call: Call) -> Any:
    return sr.hazard_model(
        **call.given(points="point_sources", faults="fault_sources", trenches="trench_sources"),
        settings=inputs.hazard_settings(call),
        fault_settings=inputs.fault_settings(call),
        branches=inputs.branches(call),
        progress=call.progress.part(0, 0),
    )


def _events(call: Call) -> dict[str, Any]:
    """The keywords that every study of a catalogue takes."""
    return {"selection": inputs.selection(call), "catalog": inputs.events(call), "progress": call.progress.part(0, 0.9)}


def _write_table(call: Call, found: Any) -> Message:
    call.write_layer(found, call.arguments.out)
    call.write_documents(found)
    return _done(call)


def _done(call: Call) -> Message:
    return Message("The result is in {path}.", path=call.arguments.out)
