"""SeismoRisk: what QGIS loads. Nothing heavy is imported until an algorithm runs."""

from __future__ import annotations


def classFactory(iface: object) -> object:
    """The entry point that QGIS calls."""
    from .plugin.lifecycle import SeismoRiskPlugin

    return SeismoRiskPlugin()
