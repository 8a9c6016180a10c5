"""What the main job's maps show around their data, and which of it the hazard rests on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.messages import tr
from ...tables.layer import Layer
from .analysis import Analysis

LINE_KINDS = {"fault": ("fault_source", "other_fault"), "subduction": ("subduction_source", "other_subduction")}
"""What the lines of each layer are called if they are sources, and if they are not."""


@dataclass(frozen=True)
class Context:
    """``geology`` has the layers that are not empty, by kind of `HAZARD_GEOLOGY`."""

    found: Analysis
    geology: Mapping[str, Layer]

    @classmethod
    def of(cls, found: Analysis) -> Context:
        is_source = found.source_lines
        parts = {}
        for kind, layer in found.geology.items():
            if kind not in LINE_KINDS:
                parts[kind] = layer
                continue
            has_shape = np.array([bool(shape.parts) for shape in layer.shapes().items])
            for name, rows in zip(LINE_KINDS[kind], (is_source[kind], has_shape & ~is_source[kind])):
                if rows.any():
                    parts[name] = layer if rows.all() else layer.part(np.flatnonzero(rows))
        return cls(found, parts)

    def credit_lines(self, of_hazard: bool) -> list[str]:
        """What a map was made from, and what it only shows. Maps of rates rest on the catalogue alone."""
        catalog = self.found.record.events.origin.layer
        used = [_named(tr("earthquakes"), catalog)]
        only_shown: list[str] = []
        for kind, words in self._words(of_hazard).items():
            is_used = of_hazard and kind.endswith("_source")
            (used if is_used else only_shown).append(_named(words, self.geology[kind]))
        only_shown.append(tr("coasts (Natural Earth)"))
        if len(towns := self.found.towns):
            only_shown.append(tr("towns: {credit}", credit=towns.credit) if towns.credit else tr("towns"))
        lines = [
            tr("Sources: {layers}.", layers="; ".join(used)),
            tr("Shown for reference: {layers}.", layers="; ".join(dict.fromkeys(only_shown))),
        ]
        if self.found.credits:
            lines.append(tr("Credits: {credits}.", credits="; ".join(self.found.credits)))
        return lines

    def _words(self, of_hazard: bool) -> dict[str, str]:
        faults, trenches = tr("faults"), tr("trenches")
        words = {
            "fault_source": tr("faults with rates") if of_hazard else faults,
            "other_fault": tr("other faults") if of_hazard and "fault_source" in self.geology else faults,
            "subduction_source": trenches,
            "other_subduction": tr("other trenches") if of_hazard and "subduction_source" in self.geology else trenches,
            "volcano": tr("volcanoes"),
        }
        return {kind: words[kind] for kind in self.geology}


def _named(words: str, layer: Layer | None) -> str:
    return f"{words} ({layer.name})" if layer is not None and layer.name else words
