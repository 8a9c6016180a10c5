"""The report and summary of one point, and its short form for a panel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from ..core.effects import effect_of
from ..core.messages import Message, Naming, as_keyword, number, tr
from ..core.progress import SILENT, Log
from ..figures.legends import round_number
from ..figures.plots import to_png
from ..geo.earth import unit_vectors
from ..ground_motion.imt import unit_of
from ..hazard.ground import ROCK_VS30
from ..hazard.levels import LEVEL_FIELDS
from ..risk.site_result import Breakdown, SiteReport
from ..sources.faults.fault import Fault
from . import site_figures
from .hazard_model import describe_model, describe_vs30
from .map_spread import describe_doubts
from .page import Page

ALGORITHM = "sitereport"
TITLE = Message("Site report")
PAGE_WIDTH_PX = 760
MOST_SOURCES, LEAST_SHARE = 8, 0.01
MEANS = ("mean_mag", "mean_distance_km", "mean_epsilon")


class Panel(NamedTuple):
    """Simple HTML, and the PNG of each ``<img src="NAME">`` in it, by that name."""

    html: str
    images: dict[str, bytes]


class _PanelPage(Page):
    """With only the markup that Qt's QTextBrowser knows."""

    def __init__(self, naming: Naming, simulated: bool) -> None:
        super().__init__(TITLE, Log(), SILENT, naming, simulated)
        self.images: dict[str, bytes] = {}

    def heading(self, text: str) -> None:
        self._add(f"<h3>{self._markup.text(text)}</h3>")

    def caution(self, text: str) -> None:
        self._add(f'<p style="background-color:#fff4e0;color:#222222">{self._markup.text(text)}</p>')

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Any]], kind: str = "") -> None:
        inside = self._markup.rows(header, list(rows)).replace(' class="n"', "").replace("<th>", '<th align="left">')
        self._add(f'<table width="100%" cellspacing="0" cellpadding="3">{inside}</table>')

    def figure(self, figure: Any, caption: str) -> None:
        name = f"figure{len(self.images) + 1}.png"
        self.images[name] = to_png(figure)
        self._add(f'<p><img src="{name}"><br><small>{self._markup.text(caption)}</small></p>')

    def panel(self) -> Panel:
        return Panel("\n".join(["<html><body>", *self._sections[0].parts, "</body></html>"]), self.images)


def panel(found: SiteReport, warnings: Sequence[str] = (), width_px: int = 420, naming: Naming = as_keyword) -> Panel:
    """The short form of the report, with three pictures of ``width_px``. Any thread may make it.

    ``warnings`` are those of the calculation, such as ``run.log.warnings``. They come first.
    """
    page = _PanelPage(naming, found.simulated)
    for warning in [*page.notices, *sorted(warnings, key=effect_of)]:
        page.caution(warning)
    _describe_motions(page, found, found.featured)
    for breakdown in found.breakdowns[:1]:
        _describe_sources(page, breakdown, width_px)
    _describe_curves(page, found, width_px)
    _describe_targets(page, found)
    return page.panel()


def describe(page: Page, found: SiteReport) -> None:
    _describe_motions(page, found, found.imts)
    _describe_curves(page, found, PAGE_WIDTH_PX)
    _describe_targets(page, found)
    longest = [each for each in found.breakdowns[1:] if each.return_period == max(found.return_periods)]
    for breakdown in [*found.breakdowns[:1], *longest]:
        _describe_sources(page, breakdown, PAGE_WIDTH_PX)
    page.heading(tr("What the range varies"))
    describe_doubts(page, found.tree)
    describe_model(page, found.model, found.site.vs30, found.site.ground, listed_faults=_faults_that_matter(found))


def _faults_that_matter(found: SiteReport) -> list[Fault]:
    """Those in reach, of a name that has a share."""
    named = {share.source.name for each in found.breakdowns for share in each.shares if share.share >= LEAST_SHARE}
    site, reach_km = unit_vectors(found.site.lon, found.site.lat)[0], found.model.settings.reach_km
    faults = [fault for fault in found.model.faults if fault.name in named]
    return [fault for fault in faults if fault.surface.gap_km(site) < reach_km(fault.regime)]


def _describe_motions(page: Page, found: SiteReport, imts: Sequence[str]) -> None:
    page.heading(tr("Shaking at longitude {lon:.3f}, latitude {lat:.3f}", lon=found.lon, lat=found.lat))
    rows = []
    for imt in imts:
        at = found.imts.index(imt)
        figures = zip(found.motions[at], *found.motion_range[:, at])
        cells = [f"{round_number(mean)} ({_range_text(ends)})" for mean, *ends in figures]
        rows.append([f"{imt}, {unit_of(imt)}", *cells])
    page.table(["", *(tr("{years:g} years", years=years) for years in found.return_periods)], rows)
    page.paragraph(
        tr(
            "The mean hazard on ground of Vs30 {vs30}, with its 16 to 84 % range. This is a screening estimate.",
            vs30=describe_vs30(found.site.vs30),
        )
    )


def _range_text(ends: Sequence[float]) -> str:
    return "\u2013".join(round_number(float(f"{end:.2g}")) for end in ends)


def _describe_curves(page: Page, found: SiteReport, width_px: int) -> None:
    page.heading(tr("Hazard curves and spectra"))
    caption = tr("Mean curves, in their 16 to 84 % range. The dotted lines mark the return periods.")
    page.figure(site_figures.curves(found, width_px), caption)
    if (found.periods > 0).any():
        page.figure(site_figures.spectra(found, width_px), tr("Uniform hazard spectra. PGA is drawn at a period of 0."))


def _describe_targets(page: Page, found: SiteReport) -> None:
    if not found.targets:
        return
    page.heading(tr("Risk-targeted motions of this model"))
    targets = found.targets.values()
    rows = [
        [tr("Risk-targeted (g)"), *(target.risk_targeted_g for target in targets)],
        [tr("2 % in 50 years (g)"), *(target.uniform_hazard_g for target in targets)],
        [tr("Risk coefficient"), *(target.risk_coefficient for target in targets)],
        [tr("Direction factor"), *(found.direction_factors[name] for name in found.targets)],
    ]
    page.table(["", *found.targets], rows)
    page.paragraph(
        tr(
            "Ss is at 0.2 s and S1 at 1 s, in the largest direction. A building designed for them has a 1 % chance of "
            "collapse in 50 years, if its fragility has a beta of {beta:g}.",
            beta=found.beta,
        )
    )
    for name, target in found.targets.items():
        if target.status != "ok":
            page.caution(tr("{name} is missing or doubtful: the hazard lies beyond the curve's levels.", name=name))
    if found.site.vs30[0] != ROCK_VS30:
        page.caution(tr("These include the site's ground, whereas codes map rock. Apply no site coefficient to them."))
    page.caution(
        tr(
            "These are not the values of SNI 1726, ASCE 7 or any other code: for a design, take those from the "
            "official map. The deterministic cap, which lowers a code's values near active faults, is left out. The "
            "method is not verified against the texts of the standards."
        )
    )


def _describe_sources(page: Page, breakdown: Breakdown, width_px: int) -> None:
    page.heading(tr("Sources of {imt} at {years:g} years", imt=breakdown.imt, years=breakdown.return_period))
    listed = [each for each in breakdown.shares[:MOST_SOURCES] if each.share >= LEAST_SHARE]
    rows = [[each.label, *_source_cells(each.share, each)] for each in listed]
    if (rest := 1 - sum(each.share for each in listed)) >= LEAST_SHARE / 2:
        rows.append([tr("Others"), f"{100 * rest:.0f}\u00a0%", "", "", ""])
    rows.append([tr("All sources"), *_source_cells(1, breakdown)])
    page.table([tr("Source"), tr("Share"), "M", "km", "Epsilon"], rows)
    caption = tr(
        "The earthquakes that exceed {level:.3g} {unit}. A circle's area is its share. The table has their means.",
        level=breakdown.level,
        unit=unit_of(breakdown.imt),
    )
    page.figure(site_figures.disaggregation(breakdown, width_px), caption)


def _source_cells(share: float, of: Any) -> list[str]:
    return [
        f"{100 * share:.0f}\u00a0%",
        number(of.mean_mag, ".1f"),
        f"{of.mean_distance_km:.0f}",
        number(of.mean_epsilon, ".1f"),
    ]


def summary(found: SiteReport) -> dict[str, Any]:
    targets = {
        name: {**asdict(target), "direction_factor": found.direction_factors[name]}
        for name, target in found.targets.items()
    }
    return {
        "lon": found.lon,
        "lat": found.lat,
        "vs30": found.site.vs30[0],
        "imts": found.imts,
        "units": list(map(unit_of, found.imts)),
        "return_periods": found.return_periods,
        "motions": found.motions,
        "motions_q16": found.motion_range[0],
        "motions_q84": found.motion_range[1],
        "risk_targeted": {**targets, "beta": found.beta, "deterministic_cap": False, "code_values": False},
        "disaggregation": list(map(_breakdown_summary, found.breakdowns)),
    }


def _breakdown_summary(breakdown: Breakdown) -> dict[str, Any]:
    def means(of: Any) -> dict[str, float]:
        return {name: getattr(of, name) for name in MEANS}

    return {
        "imt": breakdown.imt,
        "return_period": breakdown.return_period,
        LEVEL_FIELDS[unit_of(breakdown.imt)]: breakdown.level,
        **means(breakdown),
        "sources": [
            {**each.source._asdict(), "regime": each.source.regime.label, "share": each.share, **means(each)}
            for each in breakdown.shares
        ],
    }
