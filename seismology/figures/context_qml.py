"""The context of a map as the text of QGIS style files."""

from __future__ import annotations

from collections.abc import Mapping

from .context import HALO, HALO_MM, SEA, SEA_VEIL, TOWN, TOWN_LABEL_POINTS, TOWN_MM
from .furniture import LOCATOR_LAND
from .legends import Plain
from .qml import document, options, quoted_field, rgba, tag

APART_MM = 16
"""A town is left out at scales that put a more important one nearer than this."""
_FROM_EXPRESSION = 3


def sea_qml() -> str:
    """A veil, through which the data at sea show paler than on land."""
    return _single(_symbol("fill", _part("SimpleFill", color=rgba(SEA), outline_style="no"), alpha=SEA_VEIL))


def land_qml() -> str:
    return _single(
        _symbol(
            "fill", _part("SimpleFill", color=rgba(LOCATOR_LAND), outline_color="120,120,120,255", outline_width=0.08)
        )
    )


def lines_qml(field: str, looks: Mapping[bool, tuple[str, Plain]]) -> str:
    """A label and a style for the lines whose ``field`` is true, which get a halo, and for the others."""
    symbols = [_line(style, has_halo=is_true, name=at) for at, (is_true, (_, style)) in enumerate(looks.items())]
    if len(symbols) == 1:
        return _single(symbols[0])
    rules = (
        tag("rule", filter=("" if is_true else "NOT ") + quoted_field(field), label=label, symbol=at)
        for at, (is_true, (label, _)) in enumerate(looks.items())
    )
    renderer = tag("renderer-v2", tag("rules", *rules), tag("symbols", *symbols), type="RuleRenderer")
    return document({"Symbology": renderer})


def towns_qml(name_field: str, apart_field: str) -> str:
    """More towns appear as one zooms in. ``apart_field`` has the kilometres to the nearest that is more important."""
    has_room = f"coalesce({quoted_field(apart_field)} * 1e6 / @map_scale > {APART_MM}, TRUE)"
    look = {"name": TOWN.marker, "color": rgba(TOWN.colour), "outline_color": rgba(HALO), "outline_width": 0.2}
    marker = _part("SimpleMarker", _by_expression("data_defined_properties", enabled=has_room), size=TOWN_MM, **look)
    halo = tag("text-buffer", bufferDraw=1, bufferSize=1.5 * HALO_MM, bufferSizeUnits="MM", bufferColor=rgba(HALO))
    text = {"fieldName": name_field, "fontSize": TOWN_LABEL_POINTS, "textColor": rgba(TOWN.colour)}
    around_point = 6
    settings = tag(
        "settings",
        tag("text-style", halo, fontSizeUnit="Point", fontWeight=50, **text),
        tag("placement", placement=around_point, dist=0.7 * TOWN_MM, distUnits="MM", priority=5),
        tag("rendering", drawLabels=1, obstacle=0),
        _by_expression(
            "dd_properties", Show=has_room, Priority=f"coalesce(min(10, ln(1 + {quoted_field(apart_field)})), 10)"
        ),
    )
    sections = {
        "Symbology": _renderer(_symbol("marker", marker)),
        "Labeling": tag("labeling", settings, type="simple"),
    }
    return document(sections).replace("<qgis ", '<qgis labelsEnabled="1" ', 1)


def _line(style: Plain, has_halo: bool, name: int) -> str:
    ends = {"capstyle": "flat" if style.dashed else "round", "joinstyle": "round"}
    pattern = "dash" if style.dashed else "solid"
    line = _part("SimpleLine", line_color=rgba(style.colour), line_width=style.width_mm, line_style=pattern, **ends)
    halo = _part("SimpleLine", line_color=rgba(HALO), line_width=style.width_mm + HALO_MM, **ends)
    return _symbol("line", *([halo, line] if has_halo else [line]), name=name)


def _single(symbol: str) -> str:
    return document({"Symbology": _renderer(symbol)})


def _renderer(symbol: str) -> str:
    return tag("renderer-v2", tag("symbols", symbol), type="singleSymbol")


def _symbol(kind: str, *parts: str, name: int = 0, alpha: float = 1) -> str:
    return tag("symbol", *parts, name=name, type=kind, alpha=alpha, clip_to_extent=1)


def _part(kind: str, /, *more: str, **look: object) -> str:
    return tag("layer", options({key: str(value) for key, value in look.items()}), *more, enabled=1, **{"class": kind})


def _by_expression(element: str, **expressions: str) -> str:
    properties = {
        name: {"active": True, "expression": expression, "type": _FROM_EXPRESSION}
        for name, expression in expressions.items()
    }
    return tag(element, options({"type": "collection", "properties": properties}))
