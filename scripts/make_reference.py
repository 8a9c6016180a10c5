"""The algorithm reference, from what the provider declares."""

from __future__ import annotations

from typing import Any

from ..plugin.about import ROOT
from ..plugin.algorithm import GROUPS, Algorithm

INTRODUCTION = """# Algorithm reference

`make generated` writes this page from the provider. Ids, parameter names and the order of choices never change, so
scripts and models keep working. The [tutorial](tutorial.md#from-a-shell) shows how to run one from a shell.
An asterisk marks what must be given, and *advanced* parameters are folded away in the dialog, in groups if many.
A message gives a parameter's label and then its name, as in \u201cPixel size\u201d (PIXEL_SIZE).
"""

FURTHER_READING = {
    "tutorial.md": "riskmaps loadsample",
    "methods/risk-maps.md": "riskmaps",
    "warnings.md": "riskmaps",
    "outputs.md": "riskmaps",
    "formats.md": "importcatalog",
    "columns.md": "importcatalog",
    "downloads.md": "downloadcatalog downloadgeology",
    "merging.md": "mergecatalogs",
    "checks.md": "auditcatalog",
    "methods/catalogues.md": "importcatalog decluster",
    "methods/grids.md": "creategrid adaptivegrid distancecovariates adddistances",
    "methods/recurrence.md": "gutenbergrichter",
    "methods/extremes.md": "extremevalues",
    "methods/clusters.md": "pointpattern neymanscott simulatecatalog",
    "methods/smoothing.md": "smoothseismicity scoreforecast",
    "methods/triggering.md": "hawkes etas simulatecatalog",
    "methods/space-time-etas.md": "spacetimeetas decluster simulatecatalog",
    "source-model.md": "buildsources",
    "methods/hazard.md": "hazardraster hazardcurves disaggregate aftershockhazard sequencehazard",
    "faults.md": "riskmaps hazardraster hazardcurves",
    "ground-motion.md": "hazardraster hazardcurves",
    "logic-trees.md": "hazardraster hazardcurves",
    "openquake.md": "openquakejob",
    "export.md": "exportopenquake",
    "scenario.md": "scenario",
    "aftershock-forecast.md": "aftershockforecast",
    "design.md": "designspectrum",
    "exposure.md": "exposure",
    "annual-risk.md": "annualrisk",
    "site-report.md": "sitereport",
}
"""Each page of the manual, and the algorithms whose sections lead to it. Their Help buttons open those sections."""


def reference(algorithms: list[Any]) -> str:
    tools = [
        tool
        for topic in GROUPS
        for tool in sorted(algorithms, key=lambda tool: tool.name())
        if isinstance(tool, Algorithm) and tool.topic == topic
    ]
    contents = (
        f"- **{GROUPS[topic] or 'Start here'}**: "
        + ", ".join(f"[{tool.title}](#{tool.name()})" for tool in tools if tool.topic == topic)
        for topic in GROUPS
    )
    return "\n".join([INTRODUCTION, *contents, *map(_section, tools), ""])


def _section(tool: Algorithm) -> str:
    names = {parameter.name() for parameter in tool.destinationParameterDefinitions()}
    others = ", ".join(
        f"`{output.name()}` ({output.description()})"
        for output in tool.outputDefinitions()
        if output.name() not in names
    )
    lines = [f"\n## {tool.name()}\n", f"**{tool.title}.** {tool.does} {tool.when} {tool.reading}\n"]
    lines += [f"Read more: {_further_reading(tool.name())}.\n"]
    lines += ["| Parameter | Meaning | Default |", "| --- | --- | --- |", *map(_row, tool.parameterDefinitions())]
    return "\n".join(lines + [f"\nFor models it also gives {others}."] * bool(others))


def _further_reading(name: str) -> str:
    pages = [page for page, names in FURTHER_READING.items() if name in names.split()]
    if not pages:
        raise LookupError(f"Give {name} a page in FURTHER_READING.")
    return "; ".join(f"[{_title(page)}]({page})" for page in pages)


def _title(page: str) -> str:
    return (ROOT / "docs" / page).read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")


def _row(parameter: Any) -> str:
    flags, default, meaning = parameter.flags(), parameter.defaultValue(), parameter.description()
    if parameter.type() == "enum":
        meaning += ": " + ", ".join(f"{at} {option}" for at, option in enumerate(parameter.options()))
    needed = default is None and not flags & parameter.Flag.FlagOptional
    remark = (
        " (*output*)" if parameter.isDestination() else " (*advanced*)" if flags & parameter.Flag.FlagAdvanced else ""
    )
    shown = "" if default is None else f"`{default[0] if isinstance(default, list) else default}`"
    return f"| `{parameter.name()}`{'*' * needed} | {meaning}{remark}. {parameter.help()}".rstrip() + f" | {shown} |"
