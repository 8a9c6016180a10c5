"""The report and summary of an OpenQuake job."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import Any

import numpy as np

from ..core.messages import Message, number, tr
from ..ground_motion.imt import imt_name, unit_of
from ..hazard.job_hazard import JobHazard, bands_of, return_periods
from ..sources.national.job import MODEL_KINDS, Branch, BranchSet
from ..sources.national.kinds import source_type
from ..sources.national.magnitudes import Incremental
from .page import MAX_TABLE_ROWS, Page

ALGORITHM = "openquakejob"
TITLE = Message("Hazard of an OpenQuake job")
PICTURED_BANDS = 4


def describe(page: Page, found: JobHazard) -> None:
    job = found.model.job
    if job.description:
        page.paragraph(job.description)
    if found.raster is None:
        page.figure(found.plot(), tr("The mean motion at the sites."))
    else:
        for band in range(min(len(job.measures) * len(job.poes), PICTURED_BANDS)):
            page.figure(found.plot(band), found.raster.classes(band).title)
    _describe_sites(page, found)
    page.heading(tr("Sources"))
    page.figure(found.plot_sources(), tr("The sources of every branch."))
    page.table([tr("Tectonic region"), tr("Kind"), tr("Sources")], [(*key, n) for key, n in _counts(found).items()])
    _describe_trees(page, found)


def _describe_sites(page: Page, found: JobHazard) -> None:
    job, sites = found.model.job, found.model.sites
    page.heading(tr("Sites"))
    if found.at_sites.curves:
        caption = tr(
            "Mean curves of the first sites. Dotted lines mark the poes, and shading the first site's quantiles."
        )
        page.figure(found.plot_curves(), caption)
    page.paragraph(tr("Mean motions, by their chance of exceedance in {years:g} years.", years=job.years))
    header = [f"{imt}, {number(100 * poe)} % ({unit_of(imt)})" for imt in found.imts for poe in job.poes]
    means = found.at_sites.maps[:, 0].reshape(len(sites), -1)
    places = ([number(lon, ".4f"), number(lat, ".4f")] for lon, lat in zip(sites.lon, sites.lat))
    rows = ([at, *place, sites.vs30[at], *means[at]] for at, place in enumerate(places))
    page.table([tr("Site"), tr("Longitude"), tr("Latitude"), "Vs30", *header], islice(rows, MAX_TABLE_ROWS))
    if len(sites) > MAX_TABLE_ROWS:
        page.paragraph(tr("The first {shown} of {count} rows are shown.", shown=MAX_TABLE_ROWS, count=len(sites)))


def _describe_trees(page: Page, found: JobHazard) -> None:
    job = found.model.job
    page.heading(tr("Logic trees"))
    sentences = [tr("Paths through the two trees: {count:,}.", count=found.at_sites.realizations)]
    if paths := found.at_sites.sampled_source_paths:
        sentences.append(
            tr("The source tree has too many paths to list, so the mean is of {paths:,} sampled ones.", paths=paths)
        )
    if found.at_sites.samples:
        sentences.append(tr("The quantiles come from {count:,} random paths.", count=found.at_sites.samples))
    page.paragraph(*sentences)
    rows = (
        [each.id, each.kind, _shown(each, branch), branch.weight]
        for each in job.source_tree
        for branch in each.branches
    )
    page.table([tr("Branch set"), tr("Kind"), tr("Value"), tr("Weight")], rows)
    models = ([region, branch.value, branch.weight] for region, each in job.ground_tree.items() for branch in each)
    page.table([tr("Tectonic region"), tr("Model"), tr("Weight")], models)


def _shown(branch_set: BranchSet, branch: Branch) -> str:
    if branch_set.kind in MODEL_KINDS or isinstance(branch.value, Incremental):
        return branch.id
    return " ".join(map(number, np.ravel(branch.value)))


def _counts(found: JobHazard) -> Counter[tuple[str, str]]:
    return Counter((source.region, source_type(source)) for source in found.model.sources)


def summary(found: JobHazard) -> dict[str, Any]:
    job = found.model.job
    highest = [] if found.raster is None else np.nanmax(found.raster.values, axis=(1, 2))
    return {
        "description": job.description,
        "sites": len(found.model.sites),
        "realizations": found.at_sites.realizations,
        "samples": found.at_sites.samples,
        "sampled_source_paths": found.at_sites.sampled_source_paths,
        "investigation_time": job.years,
        "imts": found.imts,
        "poes": job.poes,
        "return_periods": return_periods(job),
        "quantiles": job.quantiles,
        "sources": [{"region": region, "kind": kind, "count": n} for (region, kind), n in _counts(found).items()],
        "models": {
            region: [{"name": branch.value, "weight": branch.weight} for branch in branches]
            for region, branches in job.ground_tree.items()
        },
        "bands": [
            {"imt": imt_name(period), "return_period": years, "quantile": quantile, "max_g": max_g}
            for (quantile, period, years), max_g in zip(bands_of(job), highest)
        ],
    }
