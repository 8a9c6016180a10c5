"""The algorithm reference, from what the provider declares."""

from __future__ import annotations

from typing import Any

from ..plugin.algorithm import GROUPS, Algorithm

INTRODUCTION = """# Algorithm reference

`make generated` writes this page from the provider. Ids, parameter names and the order of choices never change, so
scripts and models keep working. Run one with `qgis_process run seismorisk:ID -- NAME=value`.
An asterisk marks what must be given, and *advanced* parameters are folded away in the dialog.
"""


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
    lines += ["| Parameter | Meaning | Default |", "| --- | --- | --- |", *map(_row, tool.parameterDefinitions())]
    return "\n".join(lines + [f"\nFor models it also gives {others}."] * bool(others))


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
