"""Legends as the text of QGIS style files, so that results open styled whoever wrote them."""

from __future__ import annotations

import html
import numbers
import re
from collections.abc import Mapping
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ..core.messages import shown
from .legends import (
    CLEAR_OUTLINE,
    HATCHES,
    MARKER_MM_EXPRESSION,
    NO_VALUE,
    ZONE_OUTLINE,
    Categories,
    Classes,
    Graduated,
    Plain,
    VectorStyle,
)

OLDEST_QGIS = "3.22.0"
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SYMBOL_TYPES = {"point": "marker", "line": "line", "linestring": "line", "polygon": "fill"}


class _Rule(NamedTuple):
    conditions: list[str]
    label: str
    colour: str
    pattern: str = ""
    """Of a polygon's fill, if not the usual."""


def vector_qml(legend: VectorStyle | None, geometry_kind: str | None, aliases: Mapping[str, str]) -> str:
    """The style of a layer, with the aliases of its fields.

    ``geometry_kind`` is "point", "line" or "polygon", or a name of shapely's such as "MultiLineString". A table has
    None, and gets only its aliases, as does a layer with no legend.
    """
    named = (tag("alias", field=name, name=shown(alias)) for name, alias in aliases.items() if alias)
    sections = {"Fields": tag("aliases", *named)}
    if legend is None or not geometry_kind:
        return document(sections)
    symbol_type = _SYMBOL_TYPES[geometry_kind.lower().removeprefix("multi")]
    if isinstance(legend, Plain):
        sections["Symbology"] = _single_symbol_renderer(legend, symbol_type)
        return document(sections)
    sections["Symbology"] = _rule_renderer(legend, symbol_type)
    if legend.time_field:
        instant_from_field = 1
        sections["Temporal"] = tag(
            "temporal", enabled=1, mode=instant_from_field, startField=legend.time_field, durationUnit="min"
        )
    return document(sections)


def raster_qml(legend: Classes, band: int = 1) -> str:
    """The style of a raster that shows one band, counted from 1, in classes."""
    low, high = legend.breaks[0], legend.breaks[-1]
    tops = [value - abs(value) * 1e-7 for value in legend.breaks]  # QGIS's classes hold their upper break
    items = (
        tag("item", value=top, color=colour, alpha=255, label=label)
        for top, colour, label in zip([*tops, "inf"], legend.colours, legend.labels())
    )
    listed = tag("rampLegendSettings", useContinuousLegend=0, orientation=2)
    ramp = tag("colorrampshader", *items, listed, colorRampType="DISCRETE", minimumValue=low, maximumValue=high)
    renderer = tag(
        "rasterrenderer",
        tag("rastershader", ramp),
        type="singlebandpseudocolor",
        band=band,
        opacity=1,
        alphaBand=-1,
        classificationMin=low,
        classificationMax=high,
    )
    return document({"Symbology": tag("pipe", renderer)})


def _single_symbol_renderer(style: Plain, symbol_type: str) -> str:
    colour = rgba(style.colour)
    looks: dict[str, dict[str, object]] = {
        "marker": {"name": style.marker, "color": colour, "outline_color": rgba("#ffffff")},
        "line": {"line_color": colour, "line_width": style.width_mm, "line_style": "dash" if style.dashed else "solid"},
        "fill": {"style": "no", "outline_color": colour, "outline_width": style.width_mm},
    }
    return tag("renderer-v2", tag("symbols", _symbol(0, symbol_type, looks[symbol_type])), type="singleSymbol")


def _rule_renderer(style: Graduated | Categories, symbol_type: str) -> str:
    size = ""
    if style.mag_field and symbol_type == "marker":
        size = MARKER_MM_EXPRESSION.format(mag=quoted_field(style.mag_field))
    rules, symbols = [], []
    for at, rule in enumerate(_class_rules(style) if isinstance(style, Graduated) else _category_rules(style)):
        rules.append(tag("rule", filter=" AND ".join(rule.conditions), label=shown(rule.label), symbol=at))
        look = _coloured(symbol_type, rule.colour)
        if symbol_type == "fill" and rule.pattern:
            look.update(style=rule.pattern, outline_color=rgba(CLEAR_OUTLINE))
        if symbol_type == "fill" and isinstance(style, Categories) and style.hollow:
            look.update(style="no", outline_color=rgba(rule.colour), outline_width=0.4)
        symbols.append(_symbol(at, symbol_type, look, size))
    return tag("renderer-v2", tag("rules", *rules), tag("symbols", *symbols), type="RuleRenderer")


def _category_rules(style: Categories) -> list[_Rule]:
    return [_Rule([_equals(style.field, value)], label, colour) for value, (label, colour) in style.looks.items()]


def _class_rules(style: Graduated) -> list[_Rule]:
    column = quoted_field(style.field)
    in_subset = [_equals(name, value) for name, value in style.subset.items()]
    has_value = f"{quoted_field(style.count_field)} > 0" if style.count_field else f"{column} IS NOT NULL"
    breaks = [_constant(value) for value in style.classes.breaks]
    rules = []
    for at, (label, colour) in enumerate(zip(style.classes.labels(), style.classes.colours)):
        from_below = [f"{column} >= {breaks[at - 1]}"] if at > 0 else []
        from_above = [f"{column} < {breaks[at]}"] if at < len(breaks) else []
        rules.append(_Rule([*in_subset, *from_below, *from_above, has_value], label, colour))
    if style.gaps is not None and style.gaps.is_everywhere:
        rules = []
    return rules + _gap_rules(style, [*in_subset, f"({column} IS NULL OR NOT {has_value})"])


def _gap_rules(style: Graduated, has_no_value: list[str]) -> list[_Rule]:
    if style.gaps is None:
        return [_Rule(has_no_value, style.missing, NO_VALUE)] if style.missing else []
    reasons = {_equals(style.gaps.status_field, status): label for status, label in style.gaps.reasons.items()}
    rules = [
        _Rule([*has_no_value, has_reason], label, NO_VALUE, pattern)
        for (has_reason, label), pattern in zip(reasons.items(), cycle(HATCHES.values()))
    ]
    if style.missing:
        rules.append(_Rule([*has_no_value, *(f"NOT {each}" for each in reasons)], style.missing, NO_VALUE, "no"))
    return rules


def _coloured(symbol_type: str, colour: str) -> dict[str, object]:
    if symbol_type == "marker":
        return {"color": rgba(colour), "size": 2, "outline_color": "40,40,40,110", "outline_width": 0.1}
    if symbol_type == "line":
        return {"line_color": rgba(colour), "line_width": 0.6}
    pattern = "b_diagonal" if colour == NO_VALUE else "solid"
    return {"color": rgba(colour), "style": pattern, "outline_color": rgba(ZONE_OUTLINE), "outline_width": 0.1}


def _symbol(number: int, symbol_type: str, look: Mapping[str, object], size_expression: str = "") -> str:
    parts = [options({name: str(value) for name, value in look.items()})]
    if size_expression:
        from_expression = 3
        size = {"active": True, "expression": size_expression, "type": from_expression}
        parts.append(tag("data_defined_properties", options({"type": "collection", "properties": {"size": size}})))
    layer = tag("layer", *parts, **{"class": f"Simple{symbol_type.title()}", "enabled": 1})
    return tag("symbol", layer, name=number, type=symbol_type, alpha=1, clip_to_extent=1)


def options(value: object, **name: str) -> str:
    """A value, or a mapping of them, as QGIS writes its settings."""
    if isinstance(value, Mapping):
        return tag("Option", *(options(item, name=key) for key, item in value.items()), type="Map", **name)
    if isinstance(value, bool):
        return tag("Option", type="bool", value=str(value).lower(), **name)
    return tag("Option", type="int" if isinstance(value, int) else "QString", value=value, **name)


def rgba(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"{red},{green},{blue},255"


def _equals(field: str, value: object) -> str:
    return f"{quoted_field(field)} IS NULL" if value is None else f"{quoted_field(field)} = {_constant(value)}"


def quoted_field(name: str) -> str:
    """A field in a QGIS expression."""
    return '"' + name.replace('"', '""') + '"'


def _constant(value: object) -> str:
    """A value in a QGIS expression."""
    if isinstance(value, (bool, np.bool_)):
        return "TRUE" if value else "FALSE"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    return "'" + str(value).replace("\\", "\\\\").replace("'", "''") + "'"


def document(sections: Mapping[str, str]) -> str:
    """QGIS changes only the categories of a layer's style that a file names."""
    return tag("qgis", *sections.values(), version=OLDEST_QGIS, styleCategories="|".join(sections))


def tag(element: str, /, *children: str, **attributes: object) -> str:
    """An element of XML. All text goes in as attributes, and is escaped here."""
    opening = " ".join([element, *(f'{name}="{_escaped(str(value))}"' for name, value in attributes.items())])
    return f"<{opening}>\n{''.join(children)}</{element}>\n" if children else f"<{opening}/>\n"


def _escaped(text: str) -> str:
    safe = html.escape(_NOT_XML.sub("\ufffd", text))
    return re.sub(r"[\t\n\r]", lambda space: f"&#{ord(space[0])};", safe)
