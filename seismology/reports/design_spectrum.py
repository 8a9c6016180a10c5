"""The report and summary of a design spectrum."""

from __future__ import annotations

import math
from typing import Any

from ..core.messages import Message, number, tr
from ..risk.design import NOT_THE_TEXT
from ..risk.design_result import DesignSpectrum
from .page import Page

ALGORITHM = "designspectrum"
TITLE = Message("Design spectrum")
_FIGURES = "ss s1 pga tl fa fv fpga sms sm1 pgam sds sd1 t0 ts".split()


def describe(page: Page, result: DesignSpectrum) -> None:
    page.caution(NOT_THE_TEXT)
    if result.has_spectrum:
        page.figure(result.plot(), tr("Left: short periods. Right: all periods, on a logarithmic scale."))
    else:
        page.paragraph(result.title)
    page.table([tr("Figure"), tr("Value"), tr("Where it comes from")], _rows(result))
    if result.category:
        page.paragraph(
            tr(
                "For risk category {risk}, the seismic design category is {category}.",
                risk=result.risk_category.name,
                category=result.category,
            ),
            Message(
                "It is E or F from an S1 of {limit:g} g. That limit is unchecked, and {NEAR_FAULT_S1} changes it.",
                limit=result.near_fault_s1,
            ),
        )
    page.paragraph(
        tr(
            "Only the official maps give a code's Ss, S1, PGA and TL: Desain Spektra Indonesia for SNI 1726:2019, and "
            "the USGS design service for ASCE 7-16. The hazard that SeismoRisk works out is no substitute."
        )
    )


def _rows(result: DesignSpectrum) -> list[tuple[str, str, str]]:
    given, coefficient = tr("As given"), tr("Site coefficient")
    rows = [
        ("Ss (g)", result.ss, given),
        ("S1 (g)", result.s1, given),
        ("Fa", result.fa, coefficient),
        ("Fv", result.fv, coefficient),
        ("SMS (g)", result.sms, "Fa × Ss"),
        ("SM1 (g)", result.sm1, "Fv × S1"),
        ("SDS (g)", result.sds, "2/3 × SMS"),
        ("SD1 (g)", result.sd1, "2/3 × SM1"),
        ("T0 (s)", result.t0, f"{number(0.2)} × Ts"),
        ("Ts (s)", result.ts, "SD1 / SDS"),
    ]
    if not math.isnan(result.tl):
        rows.append(("TL (s)", result.tl, given))
    if not math.isnan(result.pga):
        rows.append(("PGA (g)", result.pga, given))
        rows.append(("FPGA", result.fpga, coefficient))
        rows.append(("PGAM (g)", result.pgam, "FPGA × PGA"))
    unknown = tr("needs a study of the site")
    return [(name, unknown if math.isnan(value) else number(value, ".4f"), origin) for name, value, origin in rows]


def summary(result: DesignSpectrum) -> dict[str, Any]:
    return {
        "standard": result.standard.title,
        "caution": str(NOT_THE_TEXT),
        "site_class": result.site_class.name,
        "risk_category": result.risk_category.name,
        "category": result.category or None,
        **{name: getattr(result, name) for name in (*_FIGURES, "needs_site_study", "own_hazard", "periods_s", "sa_g")},
    }
