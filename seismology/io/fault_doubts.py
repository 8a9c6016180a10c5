"""The warnings about a layer's faults. Each takes the list of what it is about."""

from __future__ import annotations

from collections.abc import Callable

from ..core.messages import Message

Doubt = Callable[[Message], Message]
FAST_CRUST_MM_A_YEAR = 60
"""Crustal faults that are not plate boundaries at sea stay under this."""


def undirected(names: Message) -> Message:
    return Message(
        "These trenches are not sources, because no subduction sources nearby show where they dip: {names}. "
        "Give them a field dip_dir, such as NE, left or right.",
        names=names,
    )


def two_sided(names: Message) -> Message:
    return Message(
        "These trenches have subduction sources on both sides, and may dip to the wrong one: {names}. "
        "Give them a field dip_dir, such as NE, left or right.",
        names=names,
    )


def along_strike(names: Message) -> Message:
    return Message(
        "These faults have a dip_dir that runs nearly along their line, and may dip to the wrong side: {names}. "
        "Give a direction across the line, or left or right.",
        names=names,
    )


def unknown_mechanism(names: Message) -> Message:
    return Message(
        "These mechanisms are not recognised, so the default is used: {names}. "
        "Give reverse, normal or strike-slip, or a field rake.",
        names=names,
    )


def too_fast(names: Message) -> Message:
    return Message(
        "These crustal faults slip over {limit:g} mm a year, which hardly any does: {names}. "
        "Check the unit, and give trenches as trenches.",
        limit=FAST_CRUST_MM_A_YEAR,
        names=names,
    )


def too_frequent(names: Message) -> Message:
    return Message(
        "The annual_rate of these faults needs more slip than such a fault can have: {names}. "
        "It counts earthquakes a year from mmin up. If the values are mm a year, name the field slip_rate.",
        names=names,
    )


def rates_disagree(names: Message) -> Message:
    return Message(
        "These faults use their annual_rate, which needs a slip far from their slip_rate: {names}. "
        "Leave the wrong one blank.",
        names=names,
    )


def outside_range(names: Message) -> Message:
    return Message(
        "These faults have a slip rate or dip outside its own range: {names}. "
        "Check that three numbers are in the order (best,least,most).",
        names=names,
    )


def steep_shortening(names: Message) -> Message:
    return Message(
        "These faults are too steep to take up their shortening_rate, so it is left out: {names}. "
        "Give their dip or slip_rate.",
        names=names,
    )


def subduction_as_crust(names: Message) -> Message:
    return Message(
        "These subduction thrusts are taken as crustal faults: {names}. "
        "Give them as trenches instead, or a field regime with the value interface.",
        names=names,
    )


def doubling_back(names: Message) -> Message:
    return Message(
        "These traces double back on themselves, so their length and their rates may be too high: {names}. "
        "Draw each once, from end to end.",
        names=names,
    )


def doubled(names: Message) -> Message:
    return Message(
        "These lines coincide, so the same fault may count twice: {names}. "
        "Remove the duplicates, unless they share its rate on purpose.",
        names=names,
    )
