"""Merge catalogues."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..catalog.events import Catalog
from ..catalog.from_table import TIME_AND_MAG
from ..catalog.provenance import SEPARATOR
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..io.reading import is_gis_file, read_events
from ..quality.merging.inputs import Input
from ..quality.merging.merger import Merged, merge
from ..tables.fields import free_name

MOST_CATALOGS = 12
NOTABLE_SHARE = 0.05
"""A type of magnitude that is rarer in its catalogue gets a line in the report, but no warning."""


def merge_catalogs(catalogs: Sequence[Any] | Mapping[str, Any], *, progress: Progress = LOGGED) -> Merged:
    """Merge catalogues into one row an earthquake, with magnitudes on one scale.

    Rows are matched one to one by time, place and size. The most trusted catalogue gives the time and the place. Mw is
    preferred to other magnitudes, and a measured depth to a default one. Other magnitudes are converted by an
    orthogonal regression on the earthquakes that have both. A large event that another catalogue would surely have
    recorded, but lacks, is a suspect. docs/merging.md gives the rules.

    Parameters
    ----------
    catalogs : sequence or dict of path, DataFrame, GeoDataFrame or Catalog
        From 2 to 12, the most trusted first. Each is named by its key, or else by its file.
    progress : Progress

    Returns
    -------
    Merged
        Give it to any function that takes a catalogue. ``to_frame()`` has ``time``, ``mag``, ``depth_km``,
        ``catalog``, ``suspect``, and where each came from.

    Examples
    --------
    >>> local = sr.Catalog.of(["2009-09-30T10:16:10", "2009-10-02T03:10:05"], 99.9, -0.8, [7.7, 4.1])
    >>> world = sr.Catalog.of(["2007-09-12T11:10:26", "2009-09-30T10:16:09"], [101.4, 99.9], [-4.4, -0.7], [8.4, 7.6])
    >>> sr.merge_catalogs({"world": world, "local": local}).to_frame().catalogs.tolist()
    ['world', 'world; local', 'local']
    """
    if isinstance(catalogs, (str, os.PathLike)) or not isinstance(catalogs, (Sequence, Mapping)):
        raise InputError("{INPUTS:catalogs} takes a list of catalogues, the most trusted first.")
    if not 2 <= len(catalogs) <= MOST_CATALOGS:
        raise InputError(
            "Merging takes 2 to {most} catalogues, not {count}. Change {INPUTS:catalogs}.",
            most=MOST_CATALOGS,
            count=len(catalogs),
        )
    named = list(catalogs.items()) if isinstance(catalogs, Mapping) else [("", each) for each in catalogs]
    inputs: list[Input] = []
    for at, (key, given) in enumerate(named):
        reading = progress.part(0.6 * at / len(named), 0.6 * (at + 1) / len(named))
        events = read_events(given, _citing(given, reading), TIME_AND_MAG)
        inputs.append(Input.of(events, _name(str(key), events, [each.name for each in inputs]), reading))
    progress.stage(Message("Merging the catalogues"))
    merged = merge(inputs, progress.part(0.6, 1))
    _report(merged, progress)
    return merged


def listed(catalogs: Any) -> list[Any]:
    """None, one catalogue or several, as a list."""
    if catalogs is None:
        return []
    return list(catalogs) if isinstance(catalogs, (list, tuple)) else [catalogs]


def _citing(given: Any, progress: Progress) -> Progress:
    """The importer's warnings do not say which file they are about."""
    if not isinstance(given, (str, os.PathLike)) or is_gis_file(Path(given)):
        return progress

    def warn(warning: str) -> None:
        progress.warn(Message('Importing "{name}": {warning}', name=Path(given).name, warning=warning))

    return replace(progress, warn=warn)


def _name(key: str, events: Catalog, taken: Sequence[str]) -> str:
    layer = events.origin.layer
    name = key or (layer.name if layer is not None else "")
    name = name.replace(SEPARATOR.strip(), ",").strip() or f"catalog_{len(taken) + 1}"
    return free_name(name, {each.lower() for each in taken})


def _report(merged: Merged, progress: Progress) -> None:
    progress.info(
        Message(
            "{rows:,} rows are {count:,} earthquakes, of which {suspects:,} are suspects.",
            rows=np.sum(merged.rows >= 0),
            count=len(merged.catalog),
            suspects=merged.suspect.sum(),
        )
    )
    for scale in merged.scales:
        words = {"catalog": merged.inputs[scale.catalog].name, "type": scale.family, "count": len(scale.mag)}
        if scale.conversion is not None and scale.conversion.changes:
            progress.info(
                Message(
                    'Magnitudes of "{catalog}" ({type}) become {formula}, by {pairs:,} earthquakes that have two.',
                    **words,
                    formula=scale.conversion.formula,
                    pairs=scale.conversion.pairs,
                )
            )
        elif scale.is_unchecked and len(scale.mag) > NOTABLE_SHARE * len(merged.inputs[scale.catalog].events):
            progress.warn(
                Message(
                    'Too few earthquakes compare the {count:,} magnitudes of "{catalog}" ({type}) with the others, so '
                    "they stay as they are. If they are mb or Ms, convert them with {TO_MW} in importcatalog first.",
                    **words,
                )
            )
